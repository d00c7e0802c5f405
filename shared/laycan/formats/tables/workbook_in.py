"""Opens a workbook without trusting its size, and gives the sheets that hold tables."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook

from laycan.formats import limits
from laycan.formats.tables.names import table_named
from laycan.formats.tables.sheets import Cell, Fault, Sheet
from laycan.scenario.findings import quote

_DAMAGED = "It cannot be opened as a workbook: it may be cut off, or have a password. Save it again as .xlsx."
_MOST_PARTS = 10_000
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_ODD_CELL = re.compile(
    rb"""<c\s(?=[^<>]*?\br="([A-Z]+)(\d+)")(?:[^<>]*\bt="e"[^<>]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]*)"""
    rb"""|(?![^<>]*\bt="str")[^<>]*><f[^<>]*>([^<]*)(?:</f>)?(?:<v ?/>|<v></v>)?</c>)"""
)


def read_sheets(data: bytes, file: str) -> list[Sheet]:
    """Every sheet, but with no rows where its name is not that of a table."""
    try:
        parts = _unpack(data, file) if data.startswith(b"PK") else {}
        sources = dict(_sheet_sources(parts)) if parts else {}
        workbook = CalamineWorkbook.from_filelike(_repack(parts) if parts else io.BytesIO(data))
        return [
            Sheet(
                file, name, _rows(workbook, name, sources.get(name, b""), file) if table_named(name) else []
            )
            for name in workbook.sheet_names
        ]
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        ElementTree.ParseError,
        EOFError,
        KeyError,
        OSError,
        RuntimeError,
        UnicodeError,
    ):
        raise limits.refusal(file, "", _DAMAGED) from None


def _unpack(data: bytes, file: str) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > limits.MOST_BYTES or len(members) > _MOST_PARTS:
            message = (
                f"It unpacks to more than the limit of {limits.MOST_BYTES // 1024**2} MB "
                f"or {_MOST_PARTS:,} parts. Copy the tables to a new workbook."
            )
            raise limits.refusal(file, "", message)
        if "xl/workbook.xml" not in archive.namelist():
            raise limits.refusal(file, "", "This is not an Excel workbook. Unpack it, or save it as .xlsx.")
        parts = {}
        for member in members:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with archive.open(member) as stream:
                parts[member.filename] = stream.read(member.file_size)
        return parts


def _repack(parts: dict[str, bytes]) -> io.BytesIO:
    """An archive of just the bytes that were counted, since a part may understate its size."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    packed.seek(0)
    return packed


def _sheet_sources(parts: dict[str, bytes]) -> Iterator[tuple[str, bytes]]:
    """Each sheet's name and XML."""
    links = ElementTree.fromstring(parts["xl/_rels/workbook.xml.rels"])
    targets = {link.get("Id"): link.attrib["Target"] for link in links}
    for sheet in ElementTree.fromstring(parts["xl/workbook.xml"]).iterfind(".//{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.attrib.items() if key.endswith("}id")), None)
        yield (
            sheet.attrib["name"],
            parts[posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/")],
        )


def _column_index(letters: bytes) -> int:
    index = 0
    for letter in letters.upper()[:8]:
        index = 26 * index + letter - ord("A") + 1
    return index - 1


def _rows(workbook: CalamineWorkbook, name: str, source: bytes, file: str) -> list[list[Cell]]:
    # The reader fills the whole rectangle, so one stray cell in a far corner would take gigabytes.
    height, columns = 0, set()
    for cell in _FILLED_CELL.finditer(source):
        height = max(height, int(cell[2][:12]))
        columns.add(cell[1])
    width = max(map(_column_index, columns), default=0) + 1
    if height * width > limits.MOST_CELLS:
        message = (
            f"It spans {height:,} rows and {width:,} columns, past the limit of {limits.MOST_CELLS:,} cells. "
            "Delete the cells that lie outside the table."
        )
        raise limits.refusal(file, f"sheet {quote(name)}", message)

    sheet = workbook.get_sheet_by_name(name)
    rows = sheet.to_python(skip_empty_area=False)
    # The reader gives both of these as empty cells, which would pass for defaults.
    for cell in _ODD_CELL.finditer(source) if b'"e"' in source or b"<f" in source else ():
        row, column = int(cell[2]) - 1, _column_index(cell[1])
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = Fault((cell[3] or b"=" + (cell[4] or b"")).decode(errors="replace"))
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in range(top + 1, min(bottom + 1, len(rows))):
            if left < min(len(rows[top]), len(rows[row])):
                rows[row][left] = rows[top][left]
    return rows
