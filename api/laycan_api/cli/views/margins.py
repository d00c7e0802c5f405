"""The margins of `laycan explain`."""

from rich.text import Text

from laycan.report import wording
from laycan.report.wording import Names
from laycan.result import Explanation, Margin
from laycan_api.cli.views.layout import cell, show, show_table
from laycan_api.cli.views.plan import show_plan, show_verdict


def show_margins(explanation: Explanation, names: Names) -> None:
    result, margins = explanation.result, explanation.margins
    if not margins:
        show_plan(result, names)
        return
    figure = wording.column_format((margin.margin for margin in margins), signed=True)
    fates = dict.fromkeys(result.spot or (), "chartered out") | dict.fromkeys(
        result.declined or (), "declined"
    )

    def cells(margin: Margin) -> list[str | Text]:
        return [
            names.cargo(margin.cargo),
            cell(fates.get(margin.cargo, ""), "dim") if margin.ship is None else names.ship(margin.ship),
            cell(figure(margin.margin)) if margin.proved else cell(f"~{figure(margin.margin)}", "yellow"),
            _turning_point(margin),
            margin.reason,
        ]

    show_table(["Cargo", "Ship", ">Margin", "Turns at", "Why"], map(cells, margins))
    show()
    show(cell("Margin: the best plan with the cargo on an own ship, less the best with it on none.", "dim"))
    show(cell("Turns at: the freight or spot cost at which the decision would go the other way.", "dim"))
    if unproved := sum(not margin.proved for margin in margins):
        note = f"~ marks {wording.count(unproved, 'unproved margin')}: a limit or a cancel stopped the proof."
        show(cell(note, "yellow"))
    show()
    show_verdict(result)


def _turning_point(margin: Margin) -> str:
    if margin.turning_field is None or margin.turning_value is None:
        return wording.NOTHING
    # A rate per tonne can turn on a fraction of a cent.
    decimals = 4 if 0 < abs(margin.turning_value) < 1 else None
    return f"{margin.turning_field} {wording.number(margin.turning_value, decimals)}"
