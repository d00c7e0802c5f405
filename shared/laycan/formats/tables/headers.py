"""Works out what each column of a sheet means."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from laycan.formats.read_options import ReadOptions
from laycan.formats.tables.dates import read_date
from laycan.formats.tables.names import FIELDS, REQUIRED, table_named
from laycan.formats.tables.numbers import read_numeral
from laycan.formats.tables.sheets import Cell, column_letter, tidy
from laycan.formats.tables.table import Column, Remarks, Table
from laycan.formats.tables.units import DISTANCE_UNITS, Label, factor, split_units
from laycan.scenario.findings import fold, listing, nearest, quote

IGNORE = "ignore"
DISTANCE_FIELDS = {"days": "days", "hours": "days", "nm": "nautical_miles", "km": "nautical_miles"}

_EARNINGS = {
    "revenue",
    "income",
    "profit",
    "freight",
    "frt",
    "rate",
    "freightrate",
    "earnings",
    "hire",
    "price",
}
_EARNINGS_FIELDS = {"lump_sum": "revenue", "per_unit": "freight_rate", "per_day": "revenue_per_day"}
_LENGTHS = {
    "",
    "distance",
    "dist",
    "sailing",
    "sailingtime",
    "time",
    "duration",
    "sea",
    "steaming",
    "transit",
    "value",
}
# Headers that may stand over a port, a date or a number of days.
_STEMS = {
    "ships": {"open": "open", "openat": "open", "opens": "open"},
    "cargoes": dict.fromkeys(("load", "loading"), "load")
    | dict.fromkeys(("discharge", "disch", "discharging"), "discharge"),
}


class Header(NamedTuple):
    position: int
    text: str
    cells: list[Cell]
    """Those below it."""


@cache
def _vocabulary(table: str) -> dict[str, str]:
    return {
        fold(name): field
        for field, (_, names) in FIELDS[table].items()
        for name in (field, *names.split(","))
        if name
    }


def stated_field(table: str, header: str, options: ReadOptions) -> str | None:
    """The field that `--column` gives this header in this table."""
    found = None
    for given, field in options.columns.items():
        sheet, _, rest = given.partition(".")
        if table_named(sheet) == table and _same(rest, header):
            return field.strip()
        if _same(given, header) and field.strip() in (*FIELDS[table], IGNORE):
            found = field.strip()
    return found


def _same(given: str, header: str) -> bool:
    return (fold(given) or given.strip()) == (fold(header) or header)


def meanings(table: str, header: Header) -> list[str]:
    """The fields that a header may stand for. More than one means that it is ambiguous."""
    label, vocabulary = split_units(header.text), _vocabulary(table)
    stem = _STEMS.get(table, {}).get(label.words)
    if stem and not label.units:
        cells = [cell for cell in header.cells if tidy(cell)]
        dated = 2 * sum(read_date(cell) is not None for cell in cells) > len(cells)
        if dated or (not cells and label.words == "openat"):
            return ["open_at" if stem == "open" else f"{stem}_date"]
        return [f"{stem}_port"]
    exact = vocabulary.get(fold(header.text))
    if exact and ("/" not in header.text or "per_day" not in label.units):
        return [exact]
    if header.text == "#" and "id" in FIELDS[table]:
        return ["id"]
    if table == "cargoes" and (label.words in _EARNINGS or (not label.words and "lump_sum" in label.units)):
        units = label.units & _EARNINGS_FIELDS.keys() or _units_of_cells(header)
        stated = [field for unit, field in _EARNINGS_FIELDS.items() if unit in units]
        return stated or (
            [vocabulary[label.words]] if label.words in vocabulary else [*_EARNINGS_FIELDS.values()]
        )
    if table == "distances" and label.words in _LENGTHS:
        units = label.units & DISTANCE_UNITS or _units_of_cells(header) & DISTANCE_UNITS
        stated = [DISTANCE_FIELDS[unit] for unit in sorted(units)]
        return stated or (["days", "nautical_miles"] if label.words else [])
    if stem in ("load", "discharge") and label.units & {"days", "hours"}:
        return [f"{stem}_days"]
    if table == "ships" and not label.words and "knots" in label.units:
        return ["speed_knots"]
    return [vocabulary[label.words]] if label.words in vocabulary else []


def _units_of_cells(header: Header) -> frozenset[str]:
    """The units that every number below the header states."""
    numerals = [read_numeral(tidy(cell)) for cell in header.cells]
    stated = [numeral.label.units for numeral in numerals if numeral]
    return frozenset.intersection(*stated) if stated else frozenset()


def assign(
    table: Table,
    row: int,
    headers: list[Header],
    title_unit: str | None,
    options: ReadOptions,
    remarks: Remarks,
) -> list[Column]:
    """A column for each header that is used. The others get a warning or a flaw."""
    columns: list[Column] = []
    unused: list[Header] = []
    for header in headers:
        place = f"row {row}, column {column_letter(header.position)} {quote(header.text)}"
        stated = stated_field(table.name, header.text, options)
        fields = [stated] if stated else meanings(table.name, header)
        label = split_units(header.text)
        if fields == ["days", "nautical_miles"] and title_unit:
            fields, label = [DISTANCE_FIELDS[title_unit]], label._replace(units=frozenset([title_unit]))
        if len(fields) > 1:
            remarks.flaws.append(table.sheet.flaw(place, _ambiguous(header, fields)))
            table.unread.update(fields)
        elif fields and fields[0] in FIELDS[table.name]:
            column = _column(table.name, header, fields[0], label, bool(stated))
            if factor(column.field, column.kind, column.label.units) is None:
                message = f"Its unit does not suit {column.field}. Convert it, or use {_flag(header.text)}."
                remarks.flaws.append(table.sheet.flaw(place, message))
                table.unread.add(column.field)
            else:
                columns.append(column)
                if not stated and _is_guess(table.name, header, label):
                    message = f"It is read as {column.field}. If that is wrong, use {_flag(header.text)}."
                    remarks.warn(table.sheet.flaw(place, message))
        elif stated != IGNORE:
            unused.append(header)
    columns = list(_one_for_each_field(table, row, columns, options, remarks))
    _report_gaps(table, row, {column.field for column in columns}, unused, remarks)
    return columns


def _is_guess(table: str, header: Header, label: Label) -> bool:
    """Laden may as well be a speed, Port Cost a sum per call, and Total anything."""
    if table == "ships":
        telling = {"laden": "currency", "ballast": "currency", "portcost": "per_day"}.get(label.words)
        return telling is not None and (label.units | _units_of_cells(header)).isdisjoint(
            {telling, "per_day"}
        )
    return table == "cargoes" and fold(header.text) == "total"


def _column(table: str, header: Header, field: str, label: Label, stated: bool) -> Column:
    kind = FIELDS[table][field][0]
    if stated or kind in ("text", "port", "names", "flag", "date", "json"):
        # The user's word outranks a unit that does not fit, and only numbers have units at all.
        fitting = frozenset(unit for unit in label.units if factor(field, kind, frozenset([unit])))
        label = label._replace(units=fitting)
    return Column(header.position, header.text, field, kind, label)


def _flag(header: str, field: str = "FIELD") -> str:
    return f"--column {quote(f'{header}={field}')}"


def _ambiguous(header: Header, fields: list[str]) -> str:
    sample = next((f" (its first cell is {quote(tidy(cell))})" for cell in header.cells if tidy(cell)), "")
    if "days" in fields:
        return (
            f"It states no unit{sample}. Put one in the header, or use --distance-unit days, hours, nm or km."
        )
    flags = listing([_flag(header.text, field) for field in fields], last="or")
    return (
        f"It states no unit{sample}, so it may be a lump sum, per unit of quantity or per day. Use {flags}."
    )


def _one_for_each_field(
    table: Table, row: int, columns: list[Column], options: ReadOptions, remarks: Remarks
) -> Iterator[Column]:
    fields = [column.field for column in columns]
    if "id" not in fields and "name" in fields:
        # Of "Vessel" and "Name" the first is the id. A lone one serves as the id too.
        at = fields.index("name")
        columns[at] = columns[at]._replace(field="id")
    first: dict[str, Column] = {}
    for column in sorted(columns, key=lambda column: not stated_field(table.name, column.header, options)):
        other = first.setdefault(column.field, column)
        place = f"row {row}, {column}"
        if other is column:
            yield column
        elif column.field == "name" or (
            stated_field(table.name, other.header, options)
            and not stated_field(table.name, column.header, options)
        ):
            remarks.warn(table.sheet.flaw(place, f"It is not used, as {other} gives {column.field}."))
        else:
            fix = "Remove one" + (
                "" if _same(other.header, column.header) else f", or use {_flag(column.header, IGNORE)}"
            )
            remarks.flaws.append(
                table.sheet.flaw(place, f"Both this and {other} give {column.field}. {fix}.")
            )


def _report_gaps(table: Table, row: int, found: set[str], unused: list[Header], remarks: Remarks) -> None:
    wanted = list(REQUIRED[table.name])
    if table.name == "cargoes" and "laycan" not in found:
        pairs = (("laycan_start", "laycan_end"), ("load_date", "discharge_date"))
        wanted += max(pairs, key=lambda pair: len(found.intersection(pair)))
    if table.name == "distances" and "nautical_miles" not in found:
        wanted.append("days")
    for field in wanted:
        if field not in found and field not in table.unread:
            like = nearest(field, [header.text for header in unused], cutoff=0.4) or ["HEADER"]
            message = f"No column gives {field}. Add one, or say which does, as in {_flag(like[0], field)}."
            remarks.flaws.append(table.sheet.flaw(f"row {row}", message))
            table.unread.add(field)
    free = {name: field for name, field in _vocabulary(table.name).items() if field not in found}
    for header in unused:
        field = next((free[name] for name in nearest(header.text, free, cutoff=0.75)), "FIELD")
        place = f"column {column_letter(header.position)} {quote(header.text)}"
        remarks.warn(
            table.sheet.flaw(place, f"This column is not used. To use it, give {_flag(header.text, field)}.")
        )
