"""The errors that Laycan raises on purpose."""

from collections.abc import Iterable
from typing import NamedTuple


class LaycanError(Exception):
    """The root of Laycan's errors. Its message is written for the user, so show it without a traceback."""


class Flaw(NamedTuple):
    """One thing wrong with an input."""

    file: str
    place: str
    """Such as `cargo "15", discharge_date` or `line 3`. Empty where the whole file is meant."""
    message: str
    """What is wrong, and the fix."""

    def __str__(self) -> str:
        return ": ".join(part for part in self if part)


class InputError(LaycanError, ValueError):
    """An input cannot be used. The message has a line for each of `flaws`."""

    def __init__(self, flaws: Iterable[Flaw]) -> None:
        self.flaws = list(flaws)
        super().__init__(self.flaws)

    def __str__(self) -> str:
        return "\n".join(map(str, self.flaws))
