"""Tables and lines in one style. All text passes through `cell`, so that a name is never taken as markup."""

import os
import sys
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from laycan_api.cli.streams import printable

ALARM = "bold white on red"
_STATUS_STYLES = {
    "optimal": "green",
    "done": "green",
    "feasible": "yellow",
    "running": "cyan",
    "queued": "dim",
    "cancelling": "magenta",
    "cancelled": "magenta",
}
_WIDTH_OF_A_FILE = 200


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError


def console(*, stderr: bool = False) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() or "COLUMNS" in os.environ else _WIDTH_OF_A_FILE
    return _Console(file=stream, width=width, markup=False, emoji=False, highlight=False)


def cell(text: str | Text, style: str = "") -> Text:
    return text if isinstance(text, Text) else Text(printable(text), style)


def status_cell(status: str) -> Text:
    return cell(status, _STATUS_STYLES.get(status, "red"))


def show(*parts: str | Text) -> None:
    """Print a line, and leave its wrapping to the terminal."""
    console().print(Text.assemble(*map(cell, parts)), soft_wrap=True)


def show_heading(title: str) -> None:
    show()
    show(cell(title, "bold"))


def show_table(headers: Sequence[str], rows: Iterable[Sequence[str | Text]]) -> None:
    """Print a table. A header that starts with `>` heads figures, and one with `=` text that stays whole."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for header in headers:
        table.add_column(
            cell(header.lstrip(">=")),
            justify="right" if header.startswith(">") else "left",
            no_wrap=header.startswith((">", "=")),
            overflow="fold",
        )
    for row in rows:
        table.add_row(*map(cell, row))
    console().print(table)
