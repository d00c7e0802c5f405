"""The pictures in docs/benchmarks.md. Each function draws one, and returns its caption."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from benchmarks.search import ratio
from benchmarks.study import SHIPS


@contextmanager
def _axes(path: Path, height: float) -> Iterator[Any]:
    figure = Figure(figsize=(8, height), layout="constrained")
    axes = figure.subplots()
    axes.spines[["top", "right"]].set_visible(False)
    yield axes
    figure.savefig(path, dpi=100, metadata={"Software": None})


def _search(measured: dict[str, Any], path: Path) -> str:
    groups = measured["groups"][::-1]
    with _axes(path, 3.4) as axes:
        for place, group in enumerate(groups):
            ratios = [ratio(problem) for problem in group["problems"]]
            axes.scatter(ratios, [place] * len(ratios), alpha=0.6, color="C0" if group["target"] else "C1")
            if group["target"]:
                axes.vlines(group["target"], place - 0.3, place + 0.3, color="black")
        axes.axvline(1, color="grey", linestyle=":")
        axes.set_yticks(range(len(groups)), [group["name"] for group in groups])
        axes.set(
            xscale="log",
            xlabel="Speed against the fastest peer (blue) or HiGHS (orange).\nThe bars are the targets.",
        )
        axes.xaxis.set_major_formatter("{x:g}×")
    return "The speed of the search on each problem, as a ratio to the fastest peer"


def _fleets(measured: dict[str, Any], path: Path) -> str:
    runs = [run for run in measured["runs"] if "peer" in run and run["bound"]]
    series = {"Laycan": "objective", "Best published": "published", "OR-Tools": "peer"}
    with _axes(path, 3.2) as axes:
        for offset, (label, key) in enumerate(series.items(), -1):
            excess = [100 * (run[key] / run["bound"] - 1) for run in runs]
            bars = axes.bar([place + 0.27 * offset for place in range(len(runs))], excess, 0.27, label=label)
            axes.bar_label(bars, fmt="%.1f")
        axes.set_xticks(range(len(runs)), [run["name"] for run in runs])
        axes.set_ylabel("Cost above the proved bound, %")
        axes.legend(frameon=False)
    return "How far each plan's cost is above the proved bound"


def _study(measured: dict[str, Any], path: Path) -> str:
    with _axes(path, 3.2) as axes:
        for number, ships in enumerate(SHIPS):
            cells = [cell for cell in measured["cells"] if cell["ships"] == ships]
            cargoes, colour = [cell["cargoes"] for cell in cells], f"C{number}"
            axes.plot(cargoes, [cell["columns"][1] for cell in cells], color=colour, label=f"{ships} ships")
            axes.scatter(cargoes, [cell["thesis_columns"] for cell in cells], color=colour)
        axes.set(xlabel="Cargoes", ylabel="Mean columns", xticks=cargoes)
        axes.legend(frameon=False, title="Lines: ours. Dots: the thesis's")
    return "Mean column counts, beside those of the thesis"


PLOTS: dict[str, Callable[[dict[str, Any], Path], str]] = {
    "search": _search,
    "fleets": _fleets,
    "study": _study,
}
