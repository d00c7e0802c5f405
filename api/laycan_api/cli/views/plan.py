"""One result in full: its plan, what it leaves out and why, its alternatives and its proof."""

from collections.abc import Iterator

from rich.text import Text

from laycan.report import wording
from laycan.report.wording import Names
from laycan.result import Result, Schedule
from laycan_api.cli.views.layout import ALARM, cell, show, show_heading, show_table, status_cell


def show_plan(result: Result, names: Names) -> None:
    """Print the details first, so that a long plan leaves its verdict on the screen."""
    if result.schedules:
        _show_schedules(result.schedules, result, names)
    if result.idle:
        show_heading("Idle ships")
        show(", ".join(map(names.ship, result.idle)))
    if result.columns is not None:
        show(cell("Columns", "bold"))
        show(", ".join(map(str, result.columns)) or "none")
    _show_reasons(result, names)
    _show_alternatives(result, names)
    _show_baseline(result)
    if result.has_plan or result.reasons or result.baseline:
        show()
    show_verdict(result)
    if facts := wording.proof(result):
        show(cell(" · ".join(f"{label}: {text}" for label, text in facts), "dim"))


def show_verdict(result: Result) -> None:
    headline = [cell(f"{result.name}: " if result.name else "", "bold"), status_cell(result.status)]
    if result.has_plan:
        label = wording.objective_name(result.sense, is_set_problem=result.columns is not None).lower()
        headline += [cell(f", {label} "), cell(wording.money(result.objective, result.currency), "bold")]
    show(*headline)
    show(wording.verdict(result))


def _show_schedules(schedules: list[Schedule], result: Result, names: Names) -> None:
    worth = [_worth(schedule, result) for schedule in schedules]
    figure = wording.column_format(worth)

    def rows() -> Iterator[list[str | Text]]:
        for schedule, amount in zip(schedules, worth, strict=True):
            for place, call in enumerate(schedule.calls):
                yield [
                    cell("" if place else names.ship(schedule.ship), "bold"),
                    cell(call.action, "cyan" if call.action == "load" else ""),
                    names.cargo(call.cargo),
                    call.port,
                    wording.moment(call.start),
                    "" if place else figure(amount),
                ]

    show_table(
        ["Ship", "=Call", "Cargo", "Port", "=Start (UTC)", f">{wording.objective_name(result.sense)}"], rows()
    )


def _worth(schedule: Schedule, result: Result) -> float | None:
    if schedule.cost is None or result.sense == "min":
        return schedule.cost
    return (schedule.revenue or 0) - schedule.cost


def _show_reasons(result: Result, names: Names) -> None:
    reasons = {reason.cargo: reason.reason for reason in result.reasons or ()}
    fates = dict.fromkeys(result.spot or (), "chartered out") | dict.fromkeys(
        result.declined or (), "declined"
    )
    if fates:
        show_heading("Cargoes that no own ship carries")
        rows = ([names.cargo(cargo), fate, reasons.get(cargo, "")] for cargo, fate in fates.items())
        show_table(["Cargo", "=Decision", "Why"], rows)
    elif reasons:
        show(cell("Mandatory cargoes that cannot all be carried", "bold"))
        show_table(["Cargo", "Why"], ([names.cargo(cargo), reason] for cargo, reason in reasons.items()))


def _show_alternatives(result: Result, names: Names) -> None:
    if not result.alternatives or result.objective is None:
        return
    losses = [abs(other.objective - result.objective) for other in result.alternatives]
    figure = wording.column_format([*losses, result.objective])
    label = wording.objective_name(result.sense, is_set_problem=result.columns is not None)
    show_heading("Next best plans")
    show_table(
        [">Rank", f">{label}", ">Worse by", "What changes"],
        (
            [
                str(rank),
                figure(other.objective),
                figure(loss),
                Text("\n").join(map(cell, wording.departure(result, other, names))),
            ]
            for rank, (other, loss) in enumerate(zip(result.alternatives, losses, strict=True), start=2)
        ),
    )


def _show_baseline(result: Result) -> None:
    if (baseline := result.baseline) is None:
        return
    sides = wording.sides(result, baseline)
    show_heading("Beside the baseline")
    show_table(
        ["Engine", "=Status", ">Objective", ">Search time"],
        ([side.engine, status_cell(side.status), side.objective, side.time] for side in sides),
    )
    show(cell(f"Baseline {wording.agreement(baseline)}.", ALARM if baseline.agrees is False else ""))
