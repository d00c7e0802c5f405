"""Writes a set problem as an MPS file, for any general solver."""

import os
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from laycan.solver.problem import SetProblem

_ROW_TYPES = {"partition": "E", "pack": "L", "cover": "G"}


def write_mps(problem: SetProblem, path: str | os.PathLike[str]) -> None:
    """Rows are R1, R2… and the binary columns C1, C2…, numbered as in a result.

    The file always minimises, as solvers disagree on how MPS says otherwise. So its optimum is the negative
    of a packing's weight or of a fleet's profit.
    """
    with Path(path).open("w", encoding="ascii", newline="\n") as file:
        file.writelines(f"{line}\n" for line in _lines(problem))


def _lines(problem: SetProblem) -> Iterator[str]:
    """Fields start where fixed MPS has them, so that readers of the fixed and the free form both cope."""
    rows = [f"R{row + 1}" for row in range(problem.row_count)]
    entries = problem.rows.tolist()
    yield f"NAME          {re.sub(r'[^A-Za-z0-9_.-]', '_', problem.name or 'laycan')[:60]}"
    yield "* The objective is minimised. A profit, or the weight of a packing, is written negated."
    yield "ROWS"
    yield " N  COST"
    yield from (f" {_ROW_TYPES[problem.kind]}  {row}" for row in rows)
    yield "COLUMNS"
    yield "    MARKER    'MARKER'                 'INTORG'"
    extents = pairwise(problem.starts.tolist())
    for column, (cost, (start, end)) in enumerate(zip(problem.costs.tolist(), extents, strict=True), 1):
        yield f"    C{column:<8} COST      {repr(cost + 0.0).removesuffix('.0')}"
        yield from (f"    C{column:<8} {rows[row]:<9} 1" for row in entries[start:end])
    yield "    MARKER    'MARKER'                 'INTEND'"
    yield "RHS"
    yield from (f"    RHS       {row:<9} 1" for row in rows)
    yield "BOUNDS"
    yield from (f" UP BOUND     C{column + 1:<8} 1" for column in range(problem.column_count))
    yield "ENDATA"
