"""Finds the table in a sheet: its header below any titles, and its records among empty rows and notes."""

from laycan.formats.read_options import ReadOptions
from laycan.formats.tables.headers import DISTANCE_FIELDS, Header, assign, meanings, stated_field
from laycan.formats.tables.names import FIELDS, REQUIRED
from laycan.formats.tables.numbers import read_numeral
from laycan.formats.tables.sheets import Cell, Sheet, column_letter, tidy
from laycan.formats.tables.table import Column, Record, Remarks, Table
from laycan.formats.tables.units import DISTANCE_UNITS, Label, split_units
from laycan.formats.tables.values import is_blank
from laycan.scenario.findings import fold, listing, quote, suggestion

_Row = tuple[int, list[Cell]]
"""A row's number and its cells."""

_MOST_TITLE_ROWS = 40
_SAMPLE = 20
_TOTALS = {"total", "totals", "sum", "subtotal", "grandtotal", "합계"}
_NO_UNITS = Label("", frozenset(), None)


def find_table(name: str, sheet: Sheet, options: ReadOptions, remarks: Remarks) -> Table:
    table = Table(name, sheet)
    rows = [(number, row) for number, row in enumerate(sheet.rows, 1) if any(map(tidy, row))]
    if name == "scenario":
        _read_settings(table, rows, remarks)
        return table
    known = [_known_fields(name, row, options) for _, row in rows[:_MOST_TITLE_ROWS]]
    at = max(range(len(known)), key=lambda index: len(known[index]), default=0)
    if name == "distances" and not any(fields >= {"from", "to"} for fields in known):
        if rows:
            _read_matrix(table, rows, options, remarks)
    elif rows and len(known[at]) >= 2:
        _read_list(table, rows, at, options, remarks)
    elif rows or name in ("ships", "cargoes"):
        wanted = listing(REQUIRED[name], 9)
        message = (
            f'No row of headers was found. Add one with {wanted}, or name yours with --column "HEADER=field".'
        )
        remarks.flaws.append(sheet.flaw("", message))
    return table


def _known_fields(table: str, row: list[Cell], options: ReadOptions) -> set[str]:
    texts = [tidy(cell) for cell in row[:200] if isinstance(cell, str)]
    fields = (
        [stated_field(table, text, options), *meanings(table, Header(0, text, []))] for text in texts if text
    )
    return {next(filter(None, found)) for found in fields if any(found)}


def _cell(row: list[Cell], position: int) -> Cell:
    return row[position] if position < len(row) else ""


def _title_unit(sheet: Sheet, titles: list[Cell], options: ReadOptions) -> str | None:
    texts = [sheet.name, *map(tidy, titles)]
    # A lone d or h in a title is more likely an initial than a unit.
    stated = {unit for text in texts for unit in split_units(_without_initials(text)).units} & DISTANCE_UNITS
    return options.distance_unit or (stated.pop() if len(stated) == 1 else None)


def _without_initials(text: str) -> str:
    return " ".join(word for word in text.split() if len(word.strip(".,")) > 1)


def _is_row_of_units(row: list[Cell]) -> bool:
    labels = [split_units(text) for text in map(tidy, row) if text]
    return not any(label.words for label in labels) and any(label.units for label in labels)


def _read_list(table: Table, rows: list[_Row], at: int, options: ReadOptions, remarks: Remarks) -> None:
    (number, header_row), body = rows[at], rows[at + 1 :]
    texts = [tidy(cell) for cell in header_row]
    plain = list(texts)
    if body and _is_row_of_units(body[0][1]):
        units = [tidy(_cell(body[0][1], position)) for position in range(len(texts))]
        texts = [
            f"{text} ({unit})" if text and unit else text for text, unit in zip(texts, units, strict=True)
        ]
        body = body[1:]
    headers = [
        Header(position, text, [_cell(row, position) for _, row in body[:_SAMPLE]])
        for position, text in enumerate(texts)
        if text
    ]
    titles = [cell for _, row in rows[:at] for cell in row]
    unit = _title_unit(table.sheet, titles, options) if table.name == "distances" else None
    columns = assign(table, number, headers, unit, options, remarks)
    if any(split_units(tidy(title)).units & {"thousands", "millions"} for title in titles):
        message = (
            "A title speaks of thousands or millions, but only a header's unit is applied. Check the numbers."
        )
        remarks.warn(table.sheet.flaw("", message))

    headless: set[int] = set()
    last_full = max((number for number, row in body if sum(bool(tidy(cell)) for cell in row) > 1), default=0)
    for number, row in body:
        cells = [tidy(cell) for cell in row]
        if cells == plain:
            continue
        if _is_aside([text for text in cells if text], len(columns), number > last_full):
            message = f"{quote(next(filter(None, cells)))} is taken for a note or a total, and left out."
            remarks.warn(table.sheet.flaw(f"row {number}", message))
            continue
        record = Record(number, {column.field: (column, _cell(row, column.position)) for column in columns})
        strays = [
            position for position, text in enumerate(cells) if text and not _cell(list(texts), position)
        ]
        if table.sheet.delimiter and strays and strays[-1] >= len(texts):
            message = (
                f"It has more cells than the header, up to {quote(cells[strays[-1]])}. "
                f"Put quotation marks around any cell that holds {quote(table.sheet.delimiter)}."
            )
            table.reject(record, None, message)
        else:
            headless.update(strays)
        table.records.append(record)
    for position in sorted(headless):
        remarks.warn(
            table.sheet.flaw(
                f"column {column_letter(position)}", "This column has no header, and is not used."
            )
        )


def _is_aside(filled: list[str], width: int, at_foot: bool) -> bool:
    """Whether a row is a total, a comment or a footnote, and not a record with cells missing."""
    if fold(filled[0]) in _TOTALS and len(filled) < width:
        return all(read_numeral(text) or text.startswith("=") for text in filled[1:])
    is_sentence = at_foot and (len(filled[0].split()) > 2 or ":" in filled[0])
    return len(filled) == 1 and (is_sentence or filled[0].startswith(("#", "*", "//")))


def _read_matrix(table: Table, rows: list[_Row], options: ReadOptions, remarks: Remarks) -> None:
    """Each row is a port to sail from, and each column one to sail to."""
    sheet = table.sheet
    full = [row for _, row in rows if sum(bool(tidy(cell)) for cell in row) > 1]
    left = min((next(at for at, cell in enumerate(row) if tidy(cell)) for row in full), default=0)
    at = _matrix_header(
        [[tidy(cell) for cell in row[left + 1 :] if tidy(cell)] for _, row in rows[:_MOST_TITLE_ROWS]]
    )
    (header_number, header), body = rows[at], rows[at + 1 :]
    if not full or not body:
        message = (
            "Give distances as a list with the columns from, to, and days or nautical_miles; or as a matrix."
        )
        remarks.flaws.append(sheet.flaw("", message))
        return
    corner = tidy(_cell(header, left))
    unit = _title_unit(sheet, [corner, *(cell for _, row in rows[:at] for cell in row)], options)
    if unit is None:
        numerals = [read_numeral(tidy(cell)) for _, row in body for cell in row[left + 1 :]]
        stated = {numeral.label.units for numeral in numerals if numeral and any(numeral.values.values())}
        unit = next((unit for unit in DISTANCE_UNITS if stated == {frozenset([unit])}), None)
    if unit is None:
        message = (
            "The matrix states no unit, or more than one. Put one in its title or its corner, or use "
            "--distance-unit days, hours, nm or km. (A list instead needs the headers from and to.)"
        )
        remarks.flaws.append(sheet.flaw(f"row {header_number}, column {column_letter(left)}", message))
    field = DISTANCE_FIELDS[unit or "days"]
    label = _NO_UNITS._replace(units=frozenset([unit or "days"]))
    origins = Column(left, corner, "from", "port", _NO_UNITS)
    for number, row in body:
        for position in range(left + 1, len(row)):
            if is_blank(row[position]) or tidy(row[position]).lower() == "x":
                continue
            to = _cell(header, position)
            column = Column(position, tidy(to), field, FIELDS["distances"][field][0], label)
            destination = column._replace(field="to", kind="port", label=_NO_UNITS)
            cells = {"from": (origins, row[left]), "to": (destination, to), field: (column, row[position])}
            table.records.append(Record(number, cells))


def _matrix_header(rows: list[list[str]]) -> int:
    """The widest row of names above the numbers. Ports may themselves be numbers."""
    widest = max(map(len, rows))
    named = [not any(read_numeral(text) or is_blank(text) for text in row) for row in rows]
    first_numbers = next(
        (at for at, row in enumerate(rows) if not named[at] and 2 * len(row) > widest), len(rows)
    )
    best = max(
        (at for at in range(first_numbers) if named[at]), key=lambda at: (len(rows[at]), at), default=None
    )
    return best if best is not None and 2 * len(rows[best]) > widest else first_numbers


def _read_settings(table: Table, rows: list[_Row], remarks: Remarks) -> None:
    """A setting a row: its name, then its value."""
    fields = {fold(field): field for field in FIELDS["scenario"]}
    for number, row in rows:
        position = next(at for at, cell in enumerate(row) if tidy(cell))
        key, value = tidy(row[position]), _cell(row, position + 1)
        if field := fields.get(fold(key)):
            column = Column(position + 1, key, field, FIELDS["scenario"][field][0], _NO_UNITS)
            table.records.append(Record(number, {field: (column, value)}))
        elif tidy(value) and fold(tidy(value)) != "value":
            message = f"The setting {quote(key)} is not used.{suggestion(key, FIELDS['scenario'])}"
            remarks.warn(table.sheet.flaw(f"row {number}", message))
