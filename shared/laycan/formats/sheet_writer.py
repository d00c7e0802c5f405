"""Writes tables to a workbook. Text is always written as text, so that a name such as =1+1 is no formula."""

import io
import os
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import IO, Any

import xlsxwriter

from laycan.errors import LaycanError

Target = str | os.PathLike[str] | IO[bytes]

_MOST_ROWS = 1_048_576
_MOST_CHARACTERS = 32_767
_WIDEST = 70


class _Whole(float):
    """XlsxWriter keeps 16 digits of a number, and some need 17 to read back equal."""

    def __format__(self, _spec: str) -> str:
        return repr(float(self)).removesuffix(".0")


class Rounded(float):
    """A computed figure, shown with two decimals."""


class Book:
    def __init__(self) -> None:
        self._buffer = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._buffer, {"in_memory": True})
        style = self._book.add_format
        self._header = style({"bold": True, "bg_color": "#DDE6EE", "bottom": 1})
        self._text = style({"num_format": "@"})
        self._prose = style({"num_format": "@", "text_wrap": True, "valign": "top"})
        self._day = style({"num_format": "yyyy-mm-dd", "align": "left"})
        self._minute = style({"num_format": "yyyy-mm-dd hh:mm", "align": "left"})
        self._count = style({"num_format": "#,##0"})
        self._rounded = style({"num_format": "#,##0.00"})

    def add_table(
        self, name: str, headers: Sequence[str], rows: Iterable[Sequence[Any]], notes: Sequence[str] = ()
    ) -> None:
        """`notes` appear when a header is selected."""
        sheet = self._book.add_worksheet(name)
        widths = [len(header) for header in headers]
        for column, header in enumerate(headers):
            sheet.write_string(0, column, header, self._header)
        for column, note in enumerate(notes):
            sheet.data_validation(0, column, 0, column, {"validate": "any", "input_message": note})
        for row, values in enumerate(rows, 1):
            if row == _MOST_ROWS:
                raise LaycanError(
                    f"The sheet {name} would pass a workbook's {_MOST_ROWS:,} rows. Write JSON instead."
                )
            for column, value in enumerate(values):
                if value is not None:
                    widths[column] = max(widths[column], self._write(sheet, row, column, value))
        for column, width in enumerate(widths):
            sheet.set_column(column, column, min(width, _WIDEST) + 2)
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)

    def _write(self, sheet: Any, row: int, column: int, value: Any) -> int:
        """Returns the width that the cell needs."""
        if isinstance(value, str):
            if len(value) > _MOST_CHARACTERS:
                raise LaycanError(
                    f"Row {row + 1} of the sheet {sheet.name} has more text than the {_MOST_CHARACTERS:,} "
                    "characters that a cell holds. Shorten it, or write JSON instead."
                )
            if value.startswith("<r>") and value.endswith("</r>"):
                # XlsxWriter would take this for its own markup, unless it comes in pieces.
                sheet.write_rich_string(row, column, value[0], value[1], value[2:], self._text)
            else:
                sheet.write_string(row, column, value, self._prose if len(value) > _WIDEST else self._text)
            return len(value)
        if isinstance(value, date):
            sheet.write_datetime(
                row, column, value, self._minute if isinstance(value, datetime) else self._day
            )
            return 16 if isinstance(value, datetime) else 10
        style = self._rounded if isinstance(value, Rounded) else self._count if value == int(value) else None
        sheet.write_number(row, column, _Whole(value), style)
        return len(f"{value:,.2f}")

    def save(self, target: Target) -> None:
        """Nothing is written before this, so a failure leaves no half of a file."""
        self._book.close()
        if isinstance(target, str | os.PathLike):
            Path(target).write_bytes(self._buffer.getvalue())
        else:
            target.write(self._buffer.getvalue())
