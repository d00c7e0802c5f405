"""Reads JSON strictly: a key given twice, NaN or half a character is reported, never passed over."""

import json
import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import orjson

from laycan.formats import limits
from laycan.scenario.findings import MOST_FINDINGS, Finding, Location, quote
from laycan.scenario.model import MOST_CARGOES, MOST_SHIPS
from laycan.scenario.rules import MOST_NESTING

_SMALL = 1024**2
_TOO_DEEP = f"It is nested more than {MOST_NESTING} levels deep. Flatten it."


class _Object(dict[str, Any]):
    """A JSON object that remembers which of its keys came more than once."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        counts = Counter(key for key, _ in pairs) if len(self) < len(pairs) else {}
        self.repeated = [key for key, count in counts.items() if count > 1]


def read_json(body: bytes, file: str) -> tuple[Any, list[Finding]]:
    """The value, and what is wrong within it. Raises InputError where there is no value to give."""
    if len(body) > _SMALL:
        _refuse_if_huge(body, file)
    try:
        value = orjson.loads(body)
        # A repeated key takes a colon with it, which is far quicker to notice than the key itself.
        if orjson.dumps(value).count(b":") == body.count(b":") and not _has_escaped_colon(body):
            return value, []
    except (orjson.JSONDecodeError, orjson.JSONEncodeError):
        pass
    return _read_slowly(body.decode(errors="replace"), file)


def _has_escaped_colon(body: bytes) -> bool:
    return b"\\" in body and (b"\\u003a" in body or b"\\u003A" in body)


def _refuse_if_huge(body: bytes, file: str) -> None:
    if len(body) > limits.MOST_BYTES:
        raise limits.refusal(file, "", limits.TOO_LARGE)
    # Metadata may repeat these keys, so only a gross excess is refused here. The model has the exact limits.
    for key, most, section in (
        (b'"open_port"', MOST_SHIPS, "ships"),
        (b'"load_port"', MOST_CARGOES, "cargoes"),
    ):
        if body.count(key) > 10 * most:
            raise limits.refusal(
                file, section, f"There are more than the limit of {most:,}. Split the scenario."
            )
    for marks, most, noun in (
        (b"{[", limits.MOST_JSON_CONTAINERS, "lists and objects"),
        (b":", limits.MOST_JSON_KEYS, "fields"),
        (b",", limits.MOST_JSON_VALUES, "values"),
    ):
        if sum(map(body.count, marks)) > most:
            raise limits.refusal(file, "", f"It has more than the limit of {most:,} {noun}. Split it.")


def _read_slowly(text: str, file: str) -> tuple[Any, list[Finding]]:
    try:
        value = json.loads(text, object_pairs_hook=_Object, parse_int=_number)
    except RecursionError:
        raise limits.refusal(file, "", _TOO_DEEP) from None
    except json.JSONDecodeError as error:
        line = f"line {error.lineno}, " if "\n" in text.strip() else ""
        raise limits.refusal(file, f"{line}column {error.colno}", _syntax_error(text, error)) from None
    findings: list[Finding] = []
    return _plain(value, (), findings, file), findings


def _number(digits: str) -> int | float:
    """As the quick reader has it: a whole number beyond 64 bits is a float."""
    return int(digits) if len(digits) <= 20 and -(2**63) <= int(digits) < 2**64 else float(digits)


def _syntax_error(text: str, error: json.JSONDecodeError) -> str:
    rest = text[error.pos :].strip()
    if not text.strip():
        return "It is empty. A scenario is a JSON object with ships and cargoes."
    if text.lstrip()[0] not in "{[":
        return f"This is not JSON, which starts with a brace: it starts with {quote(text.lstrip()[:20])}."
    if error.msg == "Extra data":
        return (
            "More follows the end of the JSON. For several scenarios, put each on one line of a .jsonl file."
        )
    if error.msg.startswith("Unterminated") or not any(mark in rest for mark in ",]}"):
        return "The JSON is cut off before its end. Save or send the whole file again."
    if rest[0] in "]}" and text[: error.pos].rstrip().endswith(","):
        return "This is not valid JSON. Remove the comma before the closing bracket."
    return f"This is not valid JSON. {error.msg.removesuffix(' at')} at {quote(rest[:20])}."


def _plain(value: Any, location: Location, findings: list[Finding], file: str) -> Any:
    if len(location) > 2 * MOST_NESTING:
        raise limits.refusal(file, "", _TOO_DEEP)
    if len(findings) <= MOST_FINDINGS:
        findings.extend(_oddities(value, location))
    if isinstance(value, _Object):
        return {
            _whole(key): _plain(item, (*location, _whole(key)), findings, file) for key, item in value.items()
        }
    if isinstance(value, list):
        return [_plain(item, (*location, index), findings, file) for index, item in enumerate(value)]
    return _whole(value) if isinstance(value, str) else value


def _oddities(value: Any, location: Location) -> Iterator[Finding]:
    if isinstance(value, float) and not math.isfinite(value):
        yield Finding(location, f"{quote(value)} is not a finite number. Give one, or leave the field out.")
    if isinstance(value, _Object):
        for key in value.repeated:
            yield Finding((*location, _whole(key)), "Duplicate key: this field is given twice. Keep one.")
    for text in value if isinstance(value, _Object) else [value]:
        if isinstance(text, str) and _whole(text) != text:
            yield Finding(location, f"{quote(text)} has half of a Unicode character. Type it again.")


def _whole(text: str) -> str:
    """The text without lone surrogates, which cannot be written as UTF-8."""
    return text if text.isascii() else text.encode(errors="replace").decode()
