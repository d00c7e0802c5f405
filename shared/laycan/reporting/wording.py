"""Figures and verdicts in a planner's words, the same on a page and in a terminal."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from laycan.analysis.diff import Carrier, column_changes, moves
from laycan.result import Alternative, Baseline, Call, Result
from laycan.scenario.model import Scenario
from laycan.scenario.passages import PASSAGES

NOTHING = "–"

_ENGINES = {"subtraction": "column subtraction", "cbc": "CBC", "highs": "HiGHS"}
_PASSAGES = {name: name.replace("_", " ").title().replace(" El ", " el ") for name in PASSAGES}
_STOPS = {
    "time_limit": "The time limit",
    "gap": "The gap that was asked for",
    "cancel": "A cancel",
    "memory": "The memory budget",
    "rounding": "Rounding error",
}
_NO_PLAN = {
    "infeasible": "No plan keeps all the rules. This is proved.",
    "timeout": "A limit was reached before any plan was found. One may still exist.",
    "cancelled": "Cancelled before any plan was found.",
    "invalid": "The input has faults, so it was not solved.",
    "failed": "A fault stopped the solve.",
}


class Names:
    """What to call ships and cargoes: by name where the scenario is at hand and gives one, else by id."""

    def __init__(self, scenario: object = None) -> None:
        self.scenario = scenario if isinstance(scenario, Scenario) else None
        self._ships: dict[str, str | None] = {}
        self._cargoes: dict[str, str | None] = {}
        self.pinned: set[str] = set()
        if isinstance(scenario, Scenario):
            self.pinned = {cargo.id for cargo in scenario.cargoes if cargo.pinned_to}
            self._ships = {ship.id: ship.name for ship in scenario.ships}
            self._cargoes = {cargo.id: cargo.name for cargo in scenario.cargoes}

    def ship(self, ship: str) -> str:
        return _label(ship, self._ships.get(ship))

    def short_ship(self, ship: str) -> str:
        """For the head of a column: its name if that is short and its own, else its id."""
        name = self._ships.get(ship)
        return name if name and len(name) <= 16 and list(self._ships.values()).count(name) == 1 else ship

    def cargo(self, cargo: str) -> str:
        return _label(cargo, self._cargoes.get(cargo))

    def subject(self, call: Call) -> str:
        """A call's cargo, or its stop."""
        return (call.stop or "") if call.cargo is None else self.cargo(call.cargo)

    def carrier(self, carrier: Carrier) -> str:
        if carrier.ship is not None:
            return f"ship {self.ship(carrier.ship)}"
        return {"spot": "chartered out", "declined": "declined", "absent": "not on offer"}[carrier.by]


def _label(identifier: str, name: str | None) -> str:
    return f"{name} ({identifier})" if name and name != identifier else identifier


def number(
    value: float | None, decimals: int | None = None, *, signed: bool = False, grouped: bool = False
) -> str:
    """Thousands are marked from five digits on. Without `decimals`, cents show only if there are any."""
    if value is None:
        return NOTHING
    if decimals is None:
        decimals = 2 if _has_cents(value) else 0
    value = round(value, decimals) + 0.0
    sign = "+" if signed and value else ""
    return f"{value:{sign}{',' if grouped or abs(value) >= 10_000 else ''}.{decimals}f}"


def column_format(values: Iterable[float | None], *, signed: bool = False) -> Callable[[float | None], str]:
    """A format under which these values line up."""
    known = [value for value in values if value is not None]
    decimals = column_decimals(known)
    grouped = max(map(abs, known), default=0) >= 10_000
    return lambda value: number(value, decimals, signed=signed, grouped=grouped)


def column_decimals(values: Iterable[float | None]) -> int:
    return 2 if any(value is not None and _has_cents(value) for value in values) else 0


def overview_format(values: Iterable[float | None]) -> Callable[[float | None], str]:
    """As `column_format`, but without cents where the sums are large enough not to need them."""
    known = [value for value in values if value is not None]
    return column_format(known if max(map(abs, known), default=0) < 1000 else map(round, known))


def _has_cents(value: float) -> bool:
    return round(value, 2) % 1 != 0


def money(value: float | None, currency: str | None) -> str:
    return f"{number(value)} {currency}" if currency and value is not None else number(value)


def percent(fraction: float | None) -> str:
    if fraction is None:
        return NOTHING
    if fraction < 0.00005:
        return "<0.01%" if fraction > 0 else "0%"
    return f"{fraction:.2%}"


def duration(seconds: float | None) -> str:
    if seconds is None:
        return NOTHING
    if seconds < 0.9995:
        return f"{seconds * 1000:.{1 if seconds < 0.01 else 0}f} ms"
    return f"{seconds:.{1 if seconds < 100 else 0}f} s"


def moment(instant: str) -> str:
    """An ISO 8601 time in UTC, to the minute."""
    return instant[:16].replace("T", " ")


def place(port: str) -> str:
    """A port that has only a number must not be taken for a cargo or a day."""
    return f"port {port}" if port.isdigit() else port


def route(origin: str, destination: str) -> str:
    return f"{place(origin)} → {destination}"


def speed(knots: float | None) -> str:
    return "" if knots is None else f"{knots:g} kn"


def passages(via: Iterable[str]) -> str:
    """The network's own passages are written as on a chart, and a user's as they were given."""
    return ", ".join(_PASSAGES.get(name, name) for name in via)


def way(via: Sequence[str], avoided: Sequence[str] = ()) -> str:
    if via:
        return f"via {passages(via)}"
    return f"avoiding {passages(avoided)}" if avoided else ""


def sailing(knots: float | None, via: Sequence[str], avoided: Sequence[str] = ()) -> str:
    """Such as "12.5 kn via Suez"."""
    return " ".join(filter(None, [speed(knots), way(via, avoided)]))


def time_span(minutes: float) -> str:
    """Rounded down, so that time in hand is never overstated."""
    if minutes < 60:
        return f"{int(minutes)} min"
    return f"{int(minutes // 60)} h" if minutes < 48 * 60 else f"{minutes // 144 / 10:g} days"


def count(amount: int, singular: str, plural: str | None = None) -> str:
    return f"{number(amount)} {singular if amount == 1 else plural or singular + 's'}"


def objective_name(sense: str | None, *, is_set_problem: bool = False) -> str:
    if sense == "min":
        return "Cost"
    return "Profit" if sense == "max" and not is_set_problem else "Value"


def verdict(result: Result) -> str:
    """What the status means, in a sentence or two."""
    if result.status == "optimal":
        return "Proved optimal: no plan is better."
    if result.status != "feasible":
        return _NO_PLAN[result.status]
    stopped = f"{_STOPS.get(result.stats.stopped_by or '', 'A limit')} stopped the proof."
    if result.bound is None or result.objective is None:
        return f"{stopped} No bound is known yet, so a better plan may exist."
    room = money(abs(result.bound - result.objective), result.currency)
    return f"{stopped} No plan is better by more than {room} ({percent(result.gap)})."


def proof(result: Result) -> list[tuple[str, str]]:
    """The facts behind the status, each with its label. Those that the result lacks are left out."""
    return [(label, text) for label, text in _proof(result) if text and text != NOTHING]


def _proof(result: Result) -> Iterator[tuple[str, str | None]]:
    stats = result.stats
    yield (
        "Bound",
        "none yet" if result.has_plan and result.bound is None else money(result.bound, result.currency),
    )
    yield "Gap", percent(result.gap)
    yield "LP bound", money(stats.lp_bound, result.currency)
    yield "Schedules generated", number(stats.schedules_generated)
    yield "Columns kept" if result.columns is not None else "Schedules kept", number(stats.schedules_kept)
    yield "Method", {"all": "all schedules listed", "priced": "column generation"}.get(stats.method or "")
    if stats.rows is not None and stats.columns is not None:
        yield "Model", f"{count(stats.rows, 'row')}, {count(stats.columns, 'column')}"
    yield "Search nodes", number(stats.nodes)
    yield "Engine", engine_name(result.engine)
    yield "Time", duration(stats.seconds)


def engine_name(engine: str | None) -> str:
    return _ENGINES.get(engine or "", engine or NOTHING)


class Side(NamedTuple):
    engine: str
    status: str
    objective: str
    time: str


def sides(result: Result, baseline: Baseline) -> list[Side]:
    """Our answer and the baseline's, each timed from columns in memory."""
    figure = column_format([result.objective, baseline.objective])
    return [
        Side(engine_name(side.engine), side.status, figure(side.objective), duration(seconds))
        for side, seconds in ((result, result.stats.search_seconds), (baseline, baseline.seconds))
    ]


def baseline_answer(baseline: Baseline | None, figure: Callable[[float | None], str]) -> str:
    """Its objective, which must not pass for an optimum unless it is one."""
    if baseline is None:
        return NOTHING
    if baseline.objective is None:
        return baseline.status
    return figure(baseline.objective) + ("" if baseline.status == "optimal" else " unproved")


def agreement(baseline: Baseline) -> str:
    if baseline.agrees is None:
        return "not compared: one side has no proof"
    return "agrees" if baseline.agrees else "DISAGREES"


def departure(result: Result, alternative: Alternative, names: Names) -> list[str]:
    """How an alternative differs from the best plan, a phrase for each change."""
    added, removed = column_changes(result, alternative)
    return [
        *(
            f"cargo {names.cargo(move.cargo)}: {names.carrier(move.before)} → {names.carrier(move.after)}"
            for move in moves(result, alternative)
        ),
        *(
            f"{word} {'column' if len(columns) == 1 else 'columns'} {', '.join(map(str, columns))}"
            for word, columns in (("with", added), ("without", removed))
            if columns
        ),
    ]
