import json
import re
from pathlib import Path

import laycan
from laycan.formats.tables.meanings import Header, meaning
from laycan.result import Result
from laycan.scenario.field_errors import fields_at

DOCS = Path(__file__).parents[3] / "docs"
FORMATS = (DOCS / "formats.md").read_text(encoding="utf-8")


def test_the_documented_scenario_gives_the_documented_result():
    scenario, result, sets = map(json.loads, re.findall(r"```json\n(.*?)```", FORMATS, re.DOTALL))
    assert laycan.solve(scenario).to_dict() | {"stats": None} == result | {"stats": None}
    assert laycan.solve(sets).objective == 9


def test_every_field_is_documented():
    sections = ("ships", "cargoes", "distances", "ports", "legs", "handling")
    fields = {*fields_at(()), *Result.model_fields, *(name for at in sections for name in fields_at((at, 0)))}
    assert fields <= set(re.findall(r'[`"](\w+)(?=[`"])', FORMATS))


def test_the_documented_headers_give_their_fields():
    page = (DOCS / "spreadsheets.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (ships|cargoes) \| `(\w+)` \| (.*) \|$", page, re.MULTILINE)
    assert rows
    for table, field, headers in rows:
        for header in headers.split(", "):
            assert meaning(table, Header(0, header, [])).fields == [field], header
