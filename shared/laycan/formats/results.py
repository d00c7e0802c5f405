"""Reads results back: one from a JSON file, or one a line."""

import os
from pathlib import Path

import orjson
from pydantic import ValidationError

from laycan.errors import Flaw, InputError
from laycan.formats import limits
from laycan.formats.json_in import read_json
from laycan.formats.text import to_utf8
from laycan.result import Result
from laycan.scenario.field_errors import describe_error
from laycan.scenario.findings import Finding
from laycan.scenario.validation import describe_location


def read_results(path: str | os.PathLike[str]) -> list[Result]:
    """At least one result, in the file's order. Raises InputError."""
    file = os.fspath(path)
    try:
        body = to_utf8(Path(path).read_bytes())
    except OSError as error:
        raise limits.refusal(file, "", f"It cannot be read: {error.strerror}. Check the path.") from None
    lines = [(number, line) for number, line in enumerate(body.splitlines(), 1) if line.strip()]
    if not lines:
        raise limits.refusal(file, "", "It is empty. Give a result, as written by --json or --out.")
    if len(lines) > 1 and _is_json(lines[0][1]):
        return [_result(line, f"{file}, line {number}") for number, line in lines]
    return [_result(body, file)]


def _is_json(line: bytes) -> bool:
    try:
        orjson.loads(line)
    except orjson.JSONDecodeError:
        return False
    return True


def _result(body: bytes, origin: str) -> Result:
    data, findings = read_json(body, origin)
    if not isinstance(data, dict) or ("cargoes" in data and "status" not in data):
        raise limits.refusal(origin, "", "This is not a result. Give one as written by --json or --out.")
    try:
        result = Result.model_validate(data)
        if not findings:
            return result
    except ValidationError as error:
        findings += [Finding(detail["loc"], describe_error(detail)) for detail in error.errors()]
    flaws = [Flaw(origin, describe_location(data, found.location), found.message) for found in findings]
    raise InputError(limits.capped(flaws))
