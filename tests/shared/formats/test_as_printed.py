"""The tables of Hwang's thesis, with their own headers and flaws, saved in each of the usual ways."""

import csv
import re
from datetime import datetime

import pytest

import laycan
from tests.shared.formats.samples import as_csv, as_workbook, content, read, refusal

OPTIONS = {"columns": {"Profit": "revenue_per_day"}, "skip_invalid": True}
DATE, NUMBER = r"99-\d\d-\d\d", r"\$?\d+(\.\d+)?"


@pytest.fixture(scope="module")
def printed(data):
    paths = sorted((data / "hwang/as-printed").iterdir())
    return {path.stem: list(csv.reader(path.read_text().splitlines())) for path in paths}


def each(sheets, pattern, change):
    return {
        name: [[change(cell) if re.fullmatch(pattern, str(cell)) else cell for cell in row] for row in rows]
        for name, rows in sheets.items()
    }


def dated(sheets, spelling=None):
    def change(cell):
        day = datetime.strptime(cell, "%y-%m-%d")
        return day.strftime(spelling) if spelling else day

    return each(sheets, DATE, change)


def spaced(sheets):
    return {
        name: [[f"Table of {name}"], [], *(line for row in rows for line in (row, [""] * len(row)))]
        for name, rows in sheets.items()
    }


def listed(sheets):
    _, (_, *ports), *rows = sheets["distances"]
    ways = [[row[0], to, days] for row in rows for to, days in zip(ports, row[1:], strict=True)]
    return sheets | {"distances": [["From", "To", "Days"], *ways]}


def in_decimal_commas(sheets):
    return each(each(sheets, r"\d+\.\d+", lambda cell: cell.replace(".", ",")), r"\$\d+", _euros)


def _euros(cell):
    return f"{cell[1:]},00 €"


WAYS = {
    **{code: lambda sheets, code=code: as_csv(sheets, code) for code in ("utf-8-sig", "utf-16", "utf-16-be")},
    "tabs": lambda sheets: as_csv(sheets, "utf-16", delimiter="\t"),
    "quoted": lambda sheets: as_csv(sheets, quoting=csv.QUOTE_ALL, lineterminator="\r"),
    "european": lambda sheets: as_csv(dated(in_decimal_commas(sheets), "%d.%m.%Y"), "cp1252", delimiter=";"),
    "korean": lambda sheets: as_csv(
        dated(each(sheets, r"\$\d+", lambda c: f"{c[1:]}원"), "%Y년 %m월 %d일"), "cp949"
    ),
    "titles and empty rows": lambda sheets: as_csv(spaced(sheets)),
    "stray spaces": lambda sheets: as_csv(each(sheets, ".+", lambda cell: f"  {cell}\xa0")),
    "distances as a list": lambda sheets: as_csv(listed(sheets)),
    **{
        spelling: lambda sheets, spelling=spelling: as_csv(dated(sheets, spelling))
        for spelling in ("%d/%m/%Y", "%m/%d/%Y", "%m/%d/%y", "%d.%m.%y", "%d-%b-%y", "%B %d, %Y", "%Y%m%d")
    },
    "workbook of text": lambda sheets: as_workbook(spaced(sheets)),
    "workbook": lambda sheets: as_workbook(each(dated(sheets), NUMBER, lambda cell: float(cell.lstrip("$")))),
}


def test_both_the_profit_column_and_cargo_15_are_named(printed):
    profit, dates = refusal(as_csv(printed)).splitlines()
    assert '--column "Profit=revenue_per_day"' in profit
    assert all(part in dates for part in ('cargo "15"', "99-01-09", "99-04-23"))


@pytest.mark.parametrize("case", [str, str.upper, str.lower])
def test_with_the_two_options_it_solves_to_6464(printed, case):
    result = laycan.solve(read(as_csv(each(printed, ".*", case)), **OPTIONS))
    assert (result.status, result.objective) == ("optimal", pytest.approx(6464))
    assert any('cargo "15"' in warning and "Left out" in warning for warning in result.warnings)


@pytest.mark.parametrize("way", WAYS)
def test_it_reads_the_same_however_it_is_saved(printed, way):
    assert content(read(WAYS[way](printed), **OPTIONS)) == content(read(as_csv(printed), **OPTIONS))
