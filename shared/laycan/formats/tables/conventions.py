"""Settles a date's order and a number's decimal mark from the cells around it.

The nearest evidence counts: the cell's own column, then its table, then the other tables.
"""

from collections import defaultdict
from collections.abc import Hashable

from laycan.formats.read_options import DateOrder, DecimalMark, ReadOptions
from laycan.formats.tables.dates import Spelling, possible_orders, read_date
from laycan.formats.tables.numbers import Numeral, read_numeral
from laycan.formats.tables.sheets import tidy
from laycan.formats.tables.table import Table

NUMBER_KINDS = ("money", "size", "days", "miles", "knots")


class Conventions:
    def __init__(self, tables: list[Table], options: ReadOptions) -> None:
        self._options = options
        self._marks: dict[Hashable, set[DecimalMark]] = defaultdict(set)
        dates: dict[Hashable, list[Spelling]] = defaultdict(list)
        for table in tables:
            for column, cell in (pair for record in table.records for pair in record.cells.values()):
                if not isinstance(cell, str):
                    continue
                if column.kind == "date" and (spelling := read_date(cell)) and spelling.shape:
                    for scope in ((table, column.field), table, None):
                        dates[scope, spelling.shape].append(spelling)
                elif column.kind in NUMBER_KINDS and (numeral := read_numeral(tidy(cell))):
                    for near in _number_scopes(table, column.field) if len(numeral.values) == 1 else ():
                        self._marks[near].update(numeral.values)
        self._orders = {scope: possible_orders(spellings) for scope, spellings in dates.items()}

    def orders(self, table: Table, field: str, spelling: Spelling) -> list[DateOrder]:
        """The orders left for this date. None is left if it contradicts `--date-order`."""
        orders, stated = set(spelling.days), self._options.date_order
        if not spelling.shape:
            return sorted(orders)
        # Where the month is a word, only the year's place is in question; a long year has no such doubt.
        applies = spelling.shape.endswith("short") if stated == "ymd" else stated is not None
        if stated and applies and (spelling.shape, stated) != ("month short", "mdy"):
            return sorted(orders & {stated})
        for scope in ((table, field), table, None):
            agreed = self._orders.get((scope, spelling.shape), orders)
            if not agreed:
                break
            orders = orders & agreed or orders
        return sorted(orders)

    def is_mixed(self, table: Table, field: str, spelling: Spelling) -> bool:
        """Whether no one order reads all the dates of this column."""
        return not self._orders.get(((table, field), spelling.shape), True)

    def marks(self, table: Table, field: str, numeral: Numeral) -> set[DecimalMark]:
        """The decimal marks that the option or the nearest evidence shows. Empty if there is none."""
        if len(set(numeral.values.values())) == 1:
            return {next(iter(numeral.values))}
        if self._options.decimal:
            return {self._options.decimal}
        return next(
            (self._marks[near] for near in _number_scopes(table, field) if near in self._marks), set()
        )


def _number_scopes(table: Table, field: str) -> tuple[Hashable, ...]:
    # Files with different delimiters were saved in different locales, and say nothing about each other.
    return (table, field), table, table.sheet.delimiter
