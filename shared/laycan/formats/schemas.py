"""The JSON Schemas of the formats. `python -m laycan.formats.schemas schemas` writes them to that folder."""

import json
import sys
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from laycan.formats.set_json import Sets
from laycan.result import Result
from laycan.scenario.model import Scenario

_MODELS: dict[str, type[BaseModel]] = {"scenario": Scenario, "result": Result, "sets": Sets}


def schema_files() -> dict[str, str]:
    """The text of each schema, by its file's name."""
    return {
        f"{name}.schema.json": json.dumps(_schema(model), indent=2) + "\n" for name, model in _MODELS.items()
    }


def _schema(model: type[BaseModel]) -> dict[str, Any]:
    schema: dict[str, Any] = {
        "$schema": "https://json-schema.org/draft/2020-12/schema"
    } | model.model_json_schema()
    schema["properties"]["$schema"] = {"type": "string", "description": "For editors. It is not read."}
    return schema


if __name__ == "__main__":
    for file, text in schema_files().items():
        Path(sys.argv[1], file).write_text(text, encoding="utf-8", newline="\n")
