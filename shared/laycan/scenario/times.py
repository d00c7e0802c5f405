"""Instants and durations, both as whole minutes. Instants count from 1970-01-01T00:00 UTC."""

import math
import re
from datetime import UTC, datetime, timedelta
from functools import lru_cache

MINUTES_PER_DAY = 1440
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_ISO_8601 = re.compile(r"\d{4}-?(?:\d{2}-?\d{2}|W\d{2}-?\d)(?P<time>[T ].+)?")
_CLOCK = [f"T{hour:02}:{minute:02}:00Z" for hour in range(24) for minute in range(60)]
_MINUTES = {time: minute for minute, time in enumerate(_CLOCK)}
FIRST_MINUTE = (datetime.min.replace(tzinfo=UTC) - _EPOCH) // timedelta(minutes=1)
LAST_MINUTE = (datetime.max.replace(tzinfo=UTC) - _EPOCH) // timedelta(minutes=1)


def days_to_minutes(days: float) -> int:
    """To the nearest minute, a half upward."""
    return math.floor(days * MINUTES_PER_DAY + 0.5)


def miles_to_minutes(nautical_miles: float, speed_knots: float) -> int:
    return math.floor(nautical_miles / speed_knots * 60 + 0.5)


@lru_cache(maxsize=8192)
def parse_instant(value: str, *, end_of_day: bool = False) -> int:
    """Read ISO 8601, in UTC unless it has an offset. A bare date is 00:00, or 23:59 with `end_of_day`.

    Seconds are dropped, not rounded, so that a deadline of 23:59:59 does not admit the next day.
    """
    # A batch's results have far more minutes than a cache holds, but few days.
    if value[4:5] == "-" == value[7:8] and (minute := _MINUTES.get(value[10:])) is not None:
        return parse_instant(value[:10]) + minute
    text = value.strip().upper()
    # Python alone takes any character for the T, and so would read 2027-04-03+02:00 as two in the morning.
    shape = _ISO_8601.fullmatch(text)
    if shape is None:
        raise ValueError("write a time in ISO 8601, such as 2027-04-03 or 2027-04-03T14:00")
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise ValueError("no such date or time exists; write it as 2027-04-03 or 2027-04-03T14:00") from None
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=UTC)
    minute = (moment - _EPOCH) // timedelta(minutes=1)
    if not FIRST_MINUTE <= minute <= LAST_MINUTE:
        raise ValueError("a time must lie in the years 1 to 9999")
    return minute + MINUTES_PER_DAY - 1 if end_of_day and not shape["time"] else minute


def to_datetime(minute: int) -> datetime:
    return _EPOCH + timedelta(minutes=minute)


def format_instant(minute: int) -> str:
    return _format_day(minute // MINUTES_PER_DAY) + _CLOCK[minute % MINUTES_PER_DAY]


@lru_cache(maxsize=8192)
def _format_day(day: int) -> str:
    return (_EPOCH + timedelta(days=day)).date().isoformat()


def describe_instant(minute: int) -> str:
    """For a sentence: 2027-04-03 14:00, or the date alone at midnight."""
    if minute > LAST_MINUTE:
        return "a time after the year 9999"
    return to_datetime(minute).isoformat(" ")[:16].removesuffix(" 00:00")
