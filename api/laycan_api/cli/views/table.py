"""A batch's results: a row for each, or a summary where they are many."""

from collections.abc import Callable, Mapping
from functools import partial

from rich.text import Text

from laycan.report import wording
from laycan.report.wording import count, duration, number
from laycan_api.cli.tally import Row, Spread, Tally
from laycan_api.cli.views.layout import ALARM, cell, show, show_heading, show_table, status_cell


def show_batch(tally: Tally, *, with_hint: bool) -> None:
    if tally.total == len(tally.rows):
        _show_rows(tally.rows)
    else:
        _show_summary(tally)
    show()
    show(cell(f"{count(tally.total, 'scenario')}: ", "bold"), counts_cell(tally.counts))
    if tally.agreements:
        _show_agreement(tally)
    if tally.total > len(tally.rows) and with_hint:
        show(cell("For each result, use --json or --out DIR.", "dim"))


def counts_cell(counts: Mapping[str, int]) -> Text:
    """Such as "7 optimal, 1 infeasible"."""
    parts = (Text.assemble(f"{number(n)} ", status_cell(status)) for status, n in counts.items() if n)
    return Text(", ").join(parts)


def _show_rows(rows: list[Row]) -> None:
    # The scenarios may be unrelated, so one's size does not change how another's objective is written.
    decimals = wording.column_decimals(value for row in rows for value in (row.objective, row.next_best))
    figure = partial(number, decimals=decimals)
    has_next_best = any(row.next_best is not None for row in rows)
    has_baseline = any(row.baseline for row in rows)
    senses = {row.sense for row in rows if row.objective is not None}

    def cells(row: Row) -> list[str | Text]:
        objective = cell(figure(row.objective))
        if len(senses) > 1:
            objective.append(f" {row.sense if row.objective is not None else '':3}", "dim")
        first: list[str | Text] = [number(row.place), row.name, status_cell(row.status), objective]
        first += [figure(row.next_best)] * has_next_best
        if not has_baseline:
            return [*first, wording.percent(row.gap), row.engine or "", duration(row.seconds)]
        baseline = row.baseline or {}
        theirs = cell(figure(baseline.get("objective")), ALARM if row.disagrees else "")
        if row.disagrees:
            first[2] = cell("DISAGREES", ALARM)
        return [*first, theirs, duration(row.search_seconds), duration(baseline.get("seconds"))]

    last = [">CBC", ">Search", ">CBC time"] if has_baseline else [">Gap", "=Engine", ">Time"]
    headers = [">#", "Scenario", "=Status", ">Objective", *[">Next best"] * has_next_best, *last]
    show_table(headers, map(cells, rows))
    if infeasible := [row for row in rows if row.causes]:
        show_heading("Infeasible")
        show_table(
            [">#", "Scenario", "Mandatory cargoes that cannot all be carried"],
            ([number(row.place), row.name, ", ".join(row.causes)] for row in infeasible),
        )


def _show_summary(tally: Tally) -> None:
    cents = partial(number, decimals=2, grouped=True)
    figures: list[tuple[str, Spread, Callable[[float], str]]] = [
        ("Objective, maximised", tally.objectives["max"], cents),
        ("Objective, minimised", tally.objectives["min"], cents),
        ("Time to solve", tally.seconds, duration),
    ]
    show_table(
        ["", ">Scenarios", ">Least", ">Mean", ">Most"],
        (
            [label, number(spread.count), figure(spread.least), figure(spread.mean), figure(spread.most)]
            for label, spread, figure in figures
            if spread.count
        ),
    )
    if tally.troubles:
        others = tally.total - tally.counts["optimal"]
        some = (
            "" if others == len(tally.troubles) else f": the first {len(tally.troubles)} of {number(others)}"
        )
        show_heading(f"Not optimal{some}")
        _show_rows(tally.troubles)


def _show_agreement(tally: Tally) -> None:
    unproved = f" ({number(tally.agreements[None])} not compared)" if tally.agreements[None] else ""
    show(
        f"CBC agrees on {number(tally.agreements[True])} of {number(tally.agreements.total())}{unproved}. "
        f"The searches took {duration(tally.search_seconds.total)}, "
        f"and CBC's {duration(tally.baseline_seconds.total)}."
    )
    if disagreements := tally.agreements[False]:
        warning = f"CBC DISAGREES on {count(disagreements, 'scenario')}. Do not act on those results."
        show(cell(warning, ALARM))
