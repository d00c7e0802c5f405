"""A table is a sheet whose columns have meanings. It remembers where each value stood, for messages."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from laycan.errors import Flaw
from laycan.formats.tables.names import Kind
from laycan.formats.tables.sheets import Cell, Piece, Sheet, column_letter, tidy, written
from laycan.formats.tables.units import Label
from laycan.scenario.findings import quote

_NOUNS = {"ships": "ship", "cargoes": "cargo", "ports": "port"}


class Exact(str):
    """A name that a workbook has in quotation marks, and that is therefore matched to no other spelling."""


class Column(NamedTuple):
    position: int
    header: str
    field: str
    kind: Kind
    label: Label
    """The units that the header states."""

    def __str__(self) -> str:
        return f"column {column_letter(self.position)} {quote(self.header)}"


@dataclass(eq=False, slots=True)
class Record:
    """One ship, cargo or distance."""

    row: int
    """As a spreadsheet numbers it."""
    cells: dict[str, tuple[Column, Cell]]
    values: dict[str, Any] = field(default_factory=dict)
    """Its JSON form."""
    unread: set[str] = field(default_factory=set)
    """Fields whose trouble has been reported already."""
    flaws: list[Flaw] = field(default_factory=list)


@dataclass(eq=False)
class Table:
    name: str
    sheet: Sheet
    records: list[Record] = field(default_factory=list)
    unread: set[str] = field(default_factory=set)
    """Fields whose column is missing or unclear, which has been reported."""

    def flaw(self, record: Record, field: str | None, message: str, also: tuple[str, ...] = ()) -> Flaw:
        """A flaw that gives the cell's place, and quotes it and those of `also` as they were written."""
        place = f"row {record.row}"
        if self.name in _NOUNS and "id" in record.cells and (name := tidy(record.cells["id"][1])):
            place += f" ({_NOUNS[self.name]} {quote(name)})"
        if field in record.cells:
            column, cell = record.cells[field]
            place += f", {column}" + (f", which reads {_quoted(cell)}" if tidy(cell) else "")
        elif field:
            place += f", {field}"
        for column, cell in (record.cells[other] for other in also if other in record.cells):
            if tidy(cell) and str(column) not in place:
                message += f" Column {quote(column.header)} reads {_quoted(cell)}."
        return self.sheet.flaw(place, message)

    def reject(self, record: Record, field: str | None, message: str, also: tuple[str, ...] = ()) -> None:
        record.flaws.append(self.flaw(record, field, message, also))
        record.unread.add(field or "")


def _quoted(cell: Cell) -> str:
    return quote(written(cell.whole if isinstance(cell, Piece) else cell))


@dataclass
class Remarks:
    """What reading found, apart from bad rows."""

    flaws: list[Flaw] = field(default_factory=list)
    """Leaving a row out would not mend these."""
    warnings: list[str] = field(default_factory=list)

    def warn(self, about: Flaw) -> None:
        # Only the file's name, so that a result does not depend on where its input was kept.
        self.warnings.append(str(about._replace(file=about.file.rpartition("/")[2])))
