"""Exit codes."""

from enum import IntEnum


class Exit(IntEnum):
    """Where two apply, the larger is given."""

    OK = 0
    NO_PLAN = 1
    BAD_INPUT = 2
    UNREACHABLE = 3
    INTERRUPTED = 130
    BROKEN_PIPE = 141

    @classmethod
    def for_status(cls, status: str) -> "Exit":
        if status in ("optimal", "feasible"):
            return cls.OK
        return cls.BAD_INPUT if status == "invalid" else cls.NO_PLAN
