"""Reads results back: one from a JSON file, or one a line."""

import os
from collections.abc import Iterator
from pathlib import Path

from pydantic import ValidationError

from laycan.errors import Flaw, InputError
from laycan.formats import limits
from laycan.formats.json_in import read_json
from laycan.formats.streams import blocks_of, json_values
from laycan.formats.text import to_utf8
from laycan.result import Result
from laycan.scenario.field_errors import describe_error
from laycan.scenario.findings import Finding
from laycan.scenario.validation import describe_location


def read_results(path: str | os.PathLike[str]) -> list[Result]:
    """At least one result, in the file's order. Raises InputError."""
    return list(iter_results(path))


def iter_results(path: str | os.PathLike[str]) -> Iterator[Result]:
    """As `read_results`, but one at a time."""
    file = os.fspath(path)
    try:
        with Path(path).open("rb") as stream:
            for number, body in json_values(blocks_of(stream), file):
                yield _result(to_utf8(body), f"{file}, line {number}" if number else file)
    except OSError as error:
        raise limits.refusal(file, "", f"It cannot be read: {error.strerror}. Check the path.") from None


def _result(body: bytes, origin: str) -> Result:
    data, findings = read_json(body, origin) if body.strip() else (None, [])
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
