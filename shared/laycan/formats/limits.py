"""The most that a reader takes. Each limit is far above real use, and is tested before memory is spent."""

from collections.abc import Sequence

from laycan.errors import Flaw, InputError

MOST_BYTES = 256 * 1024**2
"""Of one file, one line of a JSON Lines file, or a workbook once unpacked."""
MOST_JSON_CONTAINERS = 3_000_000
MOST_JSON_VALUES = 30_000_000
MOST_SET_ROWS = 1_000_000
MOST_SET_COLUMNS = 2_000_000
MOST_CELLS = 5_000_000
MOST_FLAWS = 1_000

TOO_LARGE = f"It is larger than the limit of {MOST_BYTES // 1024**2} MB. Split it."


def refusal(file: str, place: str, message: str) -> InputError:
    return InputError([Flaw(file, place, message)])


def capped(flaws: Sequence[Flaw]) -> list[Flaw]:
    if len(flaws) <= MOST_FLAWS:
        return list(flaws)
    return [
        *flaws[:MOST_FLAWS],
        Flaw(flaws[0].file, "", f"There are {len(flaws) - MOST_FLAWS:,} more problems."),
    ]
