"""The solve options, which are the same in Python, on the command line and over HTTP."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from laycan.errors import Flaw, InputError

Engine = Literal["auto", "subtraction", "cbc", "highs"]
ScheduleMethod = Literal["auto", "all", "priced"]

LONGEST_TIME_LIMIT = 7 * 86_400
MOST_ALTERNATIVES = 1_000
DEFAULT_MEMORY = 2 * 1024**3
"""Bytes that one worker, or one solve in process, may use."""


class Options(BaseModel):
    """How to solve each scenario."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    engine: Engine = Field("auto", description="`auto` is column subtraction, then HiGHS if that stalls.")
    time_limit: float = Field(
        300, gt=0, le=LONGEST_TIME_LIMIT, description="Seconds per scenario, over all phases."
    )
    gap: float = Field(
        0,
        ge=0,
        le=1,
        description="Stop once the plan is within this fraction of the bound. Alternatives override it.",
    )
    baseline: bool = Field(False, description="Also solve with CBC, and compare.")
    alternatives: int = Field(0, ge=0, le=MOST_ALTERNATIVES, description="How many next best plans to add.")
    schedules: ScheduleMethod = Field(
        "auto", description="`all` lists every schedule; `priced` uses column generation."
    )

    @property
    def for_side_solves(self) -> "Options":
        """For the many small solves behind margins, alternatives and conflicts."""
        engine: Engine = "subtraction" if self.engine == "subtraction" else "auto"
        return Options(engine=engine, gap=self.gap, schedules=self.schedules)


def checked_options(**values: Any) -> Options:
    """Raises InputError, with a flaw for each bad value."""
    try:
        return Options(**values)
    except ValidationError as error:
        flaws = [Flaw("", str(e["loc"][0]), f"{e['msg']}, not {e['input']!r}.") for e in error.errors()]
        raise InputError(flaws) from None


def checked_memory(memory: object) -> int:
    if memory is None:
        return DEFAULT_MEMORY
    if not isinstance(memory, int | float) or not 2**20 <= memory <= 2**60:
        raise InputError([Flaw("", "memory", f"Give a number of bytes, such as 4 * 2**30, not {memory!r}.")])
    return int(memory)
