"""A Document is a scenario or set problem on its way to a solver: read, but not yet validated."""

import re
from dataclasses import dataclass
from typing import Any

import orjson

from laycan.errors import Flaw, InputError, LaycanError
from laycan.formats import limits, set_json
from laycan.formats.json_in import read_json
from laycan.formats.text import code_page_doubts, to_utf8
from laycan.scenario.findings import quote
from laycan.scenario.model import Scenario
from laycan.scenario.validation import describe_location, examine
from laycan.solver.problem import SetProblem

_MAGIC = b"laycan.document/1\n"
_LEADING_NAME = re.compile(rb'\s*\{\s*(?:"format"\s*:\s*"[^"]*"\s*,\s*)?"name"\s*:\s*"([^"\\]{1,1000})"')
_WORTH_A_PARSE = 1024**2


@dataclass(frozen=True, slots=True)
class Document:
    name: str | None
    """The problem's own name, or else one made from its file's."""
    origin: str
    """Where it came from, for messages: such as `fleet.json` or `batch.jsonl, line 3`."""
    body: bytes = b""
    """UTF-8 JSON: a `laycan.scenario/1` or a `laycan.sets/1`. Empty where reading found flaws."""
    flaws: tuple[Flaw, ...] = ()
    warnings: tuple[str, ...] = ()

    @classmethod
    def from_json(cls, body: bytes, origin: str, default_name: str | None = None) -> "Document":
        """Wrap JSON in any of the usual encodings. It never raises: `parse` reports what is wrong."""
        recoded = to_utf8(body)
        doubts = code_page_doubts(body, recoded.decode()) if recoded != body else []
        return cls(_stated_name(recoded) or default_name, origin, recoded, warnings=tuple(doubts))

    def pack(self) -> bytes:
        """The stored form: a line with the version, a line of JSON, then the body."""
        flaws = [list(flaw) for flaw in self.flaws]
        head = {"name": self.name, "origin": self.origin, "flaws": flaws, "warnings": self.warnings}
        return b"".join([_MAGIC, orjson.dumps(head), b"\n", self.body])

    @classmethod
    def unpack(cls, data: bytes) -> "Document":
        if not data.startswith(_MAGIC):
            raise LaycanError("This scenario was stored by a later release of Laycan. Upgrade this one.")
        _, line, body = data.split(b"\n", 2)
        head = orjson.loads(line)
        flaws = tuple(Flaw(*flaw) for flaw in head["flaws"])
        return cls(head["name"], head["origin"], body, flaws, tuple(head["warnings"]))


def _stated_name(body: bytes) -> str | None:
    if leading := _LEADING_NAME.match(body):
        return leading[1].decode()
    if len(body) > _WORTH_A_PARSE or b'"name"' not in body:
        return None
    try:
        value = orjson.loads(body)
    except orjson.JSONDecodeError:
        return None
    name = value.get("name") if isinstance(value, dict) else None
    return name if isinstance(name, str) else None


def parse(document: Document) -> Scenario | SetProblem:
    """Validate a document. Raises InputError with all its flaws."""
    if document.flaws:
        raise InputError(document.flaws)
    data, findings = read_json(document.body, document.origin)
    _refuse_other_json(data, document.origin)
    data.pop("$schema", None)  # Editors add it, to offer the fields.
    if data.get("name") is None:
        data["name"] = document.name
    problem: Scenario | SetProblem | None
    problem, more = set_json.examine(data) if data.get("format") == set_json.FORMAT else examine(data)
    if problem is None or findings:
        places = ((describe_location(data, found.location), found.message) for found in findings + more)
        raise InputError(limits.capped([Flaw(document.origin, *flaw) for flaw in dict.fromkeys(places)]))
    problem.warnings[:0] = document.warnings
    return problem


def _refuse_other_json(data: Any, file: str) -> None:
    batch = "For several scenarios, put each on one line of a .jsonl file."
    if not isinstance(data, dict):
        message = f"A scenario is a JSON object with ships and cargoes, but this is {quote(data)}."
        raise limits.refusal(file, "", f"{message} {batch}" if isinstance(data, list) else message)
    if "scenarios" in data and "ships" not in data:
        raise limits.refusal(file, "scenarios", f"This is a request for the HTTP API. {batch}")
    stated = str(data.get("format"))
    if stated.startswith("laycan.result/"):
        raise limits.refusal(file, "format", "This is a result. Give the scenario that it came from.")
    if re.fullmatch(r"laycan\.(scenario|sets)/(?!1$)\d+", stated):
        message = f"This release reads version 1, not {quote(stated)}. Upgrade Laycan."
        raise limits.refusal(file, "format", message)
