"""What is wrong with a value of a scenario, and the words for saying so."""

import difflib
import json
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

Location = tuple[str | int, ...]
"""The keys that lead to a value, such as ("cargoes", 14, "discharge_date")."""

MOST_FINDINGS = 1_000
"""Looking stops soon after this many."""

_LONGEST_QUOTE = 80


class Finding(NamedTuple):
    location: Location
    message: str
    also: tuple[str, ...] = ()
    """The other fields of the same ship, cargo or distance on which the finding rests."""


def quote(value: object) -> str:
    """A user's value as it may safely stand in a message: short, and with no control characters."""
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    if isinstance(value, str) and len(value) > _LONGEST_QUOTE:
        value = value[:_LONGEST_QUOTE] + "…"
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def listing(items: Sequence[str], most: int = 5, last: str = "and") -> str:
    """Such as "a, b and 3 more"."""
    shown = [*items[:most], f"{len(items) - most:,} more"] if len(items) > most else list(items)
    return f"{', '.join(shown[:-1])} {last} {shown[-1]}" if len(shown) > 1 else "".join(shown)


@lru_cache(maxsize=32_768)
def fold(name: str) -> str:
    """A name without its case, accents, spaces and punctuation."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name.casefold()) if c.isalnum())
    return unicodedata.normalize("NFC", plain)


def nearest(name: str, known: Iterable[str], count: int = 1, cutoff: float = 0.6) -> list[str]:
    """The known names that are most like this one, best first."""
    by_fold = {fold(other): other for other in sorted(known) if other.isprintable()}
    wanted = fold(name[:_LONGEST_QUOTE])
    close = difflib.get_close_matches(wanted, by_fold, count, cutoff)
    longer = [other for other in by_fold if len(wanted) >= 3 and other.startswith(wanted)]
    return [by_fold[other] for other in dict.fromkeys(close + longer)][:count]


def suggestion(name: str, known: Iterable[str]) -> str:
    """A question that offers the nearest name, with a space before it; or nothing."""
    return "".join(f" Did you mean {quote(other)}?" for other in nearest(name, known))


def series(name: str) -> str:
    """What the names of one series share: P1 and P2, or A and B. Such names differ on purpose."""
    return "?" if len(name) == 1 and name.isalpha() else re.sub(r"\d+", "#", name)
