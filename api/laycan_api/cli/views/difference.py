"""What moved between two plans."""

from laycan.planning.diff import Difference, Side
from laycan.report import wording
from laycan_api.cli.views.layout import cell, show, show_heading, show_table, status_cell

_CHANGES = {"order": "order of calls", "times": "times", "money": "money alone"}


def show_difference(difference: Difference, *, is_first: bool = True) -> None:
    if not is_first:
        show()
    for label, side in (("Before", difference.before), ("After ", difference.after)):
        _show_side(label, side)
    if difference.moves:
        carrier = wording.Names().carrier
        show_heading("Cargoes that moved")
        rows = ([move.cargo, carrier(move.before), carrier(move.after)] for move in difference.moves)
        show_table(["Cargo", "Before", "After"], rows)
    if difference.ships:
        _show_ships(difference)
    for label, columns in (("in", difference.columns_added), ("out", difference.columns_removed)):
        if columns:
            show_heading(f"Columns {label}")
            show(", ".join(map(str, columns)))
    show()
    show(cell(_conclusion(difference), "bold"))


def _show_side(label: str, side: Side) -> None:
    worth = (
        "" if side.objective is None else f", {wording.money(side.objective, side.currency)} ({side.sense})"
    )
    show(cell(f"{label}  ", "dim"), f"{side.name}: " if side.name else "", status_cell(side.status), worth)


def _show_ships(difference: Difference) -> None:
    figure = wording.column_format(
        [difference.other_gain, *(one.gain for one in difference.ships)], signed=True
    )
    rows = [
        [
            one.ship,
            ", ".join(one.before) or "nothing",
            ", ".join(one.after) or "nothing",
            _CHANGES.get(one.change, one.change),
            figure(one.gain),
        ]
        for one in difference.ships
    ]
    if difference.other_gain and round(difference.other_gain, 2):
        rows.append(["", "", "", "charter and lay-up", figure(difference.other_gain)])
    show_heading("Ships that changed")
    show_table(["Ship", "Carried before", "Carries after", "What changed", ">Gain"], rows)


def _conclusion(difference: Difference) -> str:
    if difference.gain is None:
        return f"The difference has no price. {difference.incomparable or ''}"
    same = "Nothing moved" if difference.is_same_plan else ""
    if not round(difference.gain, 2):
        return f"{same}: the plans are the same." if same else "The two plans are worth the same."
    amount = wording.money(abs(difference.gain), difference.after.currency)
    worth = f"second plan is {'better' if difference.gain > 0 else 'worse'} by {amount}."
    return f"{same}, but the {worth}" if same else f"The {worth}"
