"""A small scenario as JSON and as tables, and ways of saving and reading them."""

import copy
import csv
import io

import orjson
import pytest
import xlsxwriter

import laycan
from laycan.formats.documents import parse
from laycan.formats.reading import ReadOptions, read_uploads

# fmt: off
_SCENARIO = {
    "ships": [
        {"id": "Alder", "capacity": 50000, "open_port": "Rotterdam", "open_at": "2027-04-01",
         "laden_cost_per_day": 18000, "ballast_cost_per_day": 14500.5},
        {"id": "Birch", "capacity": 75000, "open_port": "Bilbao", "open_at": "2027-04-03",
         "laden_cost_per_day": 21000, "ballast_cost_per_day": 17000},
    ],
    "cargoes": [
        {"id": "C1", "quantity": 40000, "load_port": "Rotterdam", "discharge_port": "Bilbao",
         "laycan_start": "2027-04-02", "laycan_end": "2027-04-05", "revenue": 250000},
        {"id": "C2", "quantity": 60000, "load_port": "Bilbao", "discharge_port": "Trieste",
         "laycan_start": "2027-04-14", "laycan_end": "2027-04-18", "revenue": 1250000},
    ],
    "distances": [
        {"from": "Rotterdam", "to": "Bilbao", "days": 2.5},
        {"from": "Rotterdam", "to": "Trieste", "days": 10},
        {"from": "Bilbao", "to": "Trieste", "days": 8.25},
    ],
}
# fmt: on


def scenario():
    return copy.deepcopy(_SCENARIO)


def tables():
    """The same scenario as rows of text, under the fields' own names."""
    return {
        name: [list(entries[0]), *([str(value) for value in entry.values()] for entry in entries)]
        for name, entries in _SCENARIO.items()
    }


def with_column(sheets, table, header, *cells, instead=None):
    """The tables with one more column, or with this one instead of another."""
    rows = sheets[table]
    at = rows[0].index(instead) if instead else len(rows[0])
    for row, cell in zip(rows, [header, *cells], strict=True):
        row[at : at + 1] = [cell]
    return sheets


def as_csv(sheets, encoding="utf-8", **dialect):
    files = []
    for name, rows in sheets.items():
        text = io.StringIO()
        csv.writer(text, **dialect).writerows(rows)
        files.append((f"{name}.csv", text.getvalue().encode(encoding)))
    return files


def as_workbook(sheets, touch=None, **options):
    """`touch` is called with the sheets by name, before they are saved."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "dd/mm/yyyy", **options}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if touch:
            touch(book.sheetnames)
    return [("fleet.xlsx", buffer.getvalue())]


def as_json(data):
    return [("fleet.json", data if isinstance(data, bytes) else orjson.dumps(data))]


def read(files, **options):
    (document,) = read_uploads(files, ReadOptions(**options))
    return parse(document)


def refusal(files, **options):
    with pytest.raises(laycan.InputError) as caught:
        read(files, **options)
    return str(caught.value)


def content(problem):
    """What decides the plan: the JSON form without the name, and with each distance in both directions."""
    data = problem.to_dict() | {"name": None}
    return data | {
        "distances": {pair: (way.days, way.nautical_miles) for pair, way in problem.network.items()}
    }


def clean():
    return content(laycan.load(scenario()))


def with_text(table, text):
    """The tables, with one of them replaced by these lines of cells."""
    return tables() | {table: [line.split("|") for line in text.split("\n")]}
