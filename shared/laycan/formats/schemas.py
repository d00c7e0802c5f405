"""The JSON Schemas of the formats. `python -m laycan.formats.schemas schemas` writes them to that folder."""

import json
import sys
from pathlib import Path

from pydantic import BaseModel

from laycan.formats.set_json import Sets
from laycan.result import Result
from laycan.scenario.model import Scenario

_MODELS: dict[str, type[BaseModel]] = {"scenario": Scenario, "result": Result, "sets": Sets}


def schema_files() -> dict[str, str]:
    """The text of each schema, by its file's name."""
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return {
        f"{name}.schema.json": json.dumps(dialect | model.model_json_schema(), indent=2) + "\n"
        for name, model in _MODELS.items()
    }


if __name__ == "__main__":
    for file, text in schema_files().items():
        Path(sys.argv[1], file).write_text(text, encoding="utf-8", newline="\n")
