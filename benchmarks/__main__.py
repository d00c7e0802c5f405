"""`make bench`: measures, then rewrites the tables and plots of docs/benchmarks.md."""

import argparse
import importlib
import json
import os
import re
import sys
import time
from pathlib import Path

from benchmarks.machine import describe_run

SECTIONS = ("search", "fleets", "study", "throughput", "batches", "growth", "startup")
_NEED_DATA = ("search", "fleets")
_ROOT = Path(__file__).parent.parent
_WHERE_TO_GET_DATA = """\
LAYCAN_DATA does not name a folder of the public instances, so `search` and `fleets` are left out.
"Public instances" in docs/benchmarks.md gives the folder's layout. The files come from:
  tramp/      github.com/Dabendorf/INF273-MetaHeuristikker
  partition/  Beasley's OR-Library, as in github.com/Alesom/TabuSearch-SetPartitioningProblem
  cover/      Beasley's OR-Library, as in github.com/pinam45/USCP_instances
  pack/       github.com/danoan/set-packing
"""


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; all by default")
    parser.add_argument("--quick", action="store_true", help="a small trial that prints, and writes no docs")
    parser.add_argument("--redraw", action="store_true", help="write the docs from the last measurements")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"unknown section {unknown.pop()!r}; choose from {', '.join(SECTIONS)}")
    sections = arguments.sections or list(SECTIONS)
    lacking = not arguments.redraw and not Path(os.environ.get("LAYCAN_DATA", ""), "tramp").is_dir()
    if lacking and set(sections) & set(_NEED_DATA):
        print(_WHERE_TO_GET_DATA, file=sys.stderr)
        sections = [section for section in sections if section not in _NEED_DATA]
    for section in sections:
        _run(section, arguments.quick, arguments.redraw)
    return 0 if sections else 2


def _run(section: str, quick: bool, redraw: bool) -> None:
    module = importlib.import_module(f"benchmarks.{section}")
    raw = _ROOT / "build" / "benchmarks" / f"{section}{'-quick' if quick else ''}.json"
    if not redraw:
        print(f"Measuring {section}", file=sys.stderr)
        began = time.monotonic()
        measured = module.measure(quick)
        raw.parent.mkdir(parents=True, exist_ok=True)
        raw.write_text(json.dumps({"measured": measured, "run": describe_run(time.monotonic() - began)}))
    stored = json.loads(raw.read_text())
    text = module.table(stored["measured"]).strip()
    print(text, end="\n\n", flush=True)
    if quick:
        return
    from benchmarks.plots import PLOTS

    if section in PLOTS:
        (_ROOT / "docs" / "plots").mkdir(exist_ok=True)
        caption = PLOTS[section](stored["measured"], _ROOT / "docs" / "plots" / f"{section}.png")
        text += f"\n\n![{caption}](plots/{section}.png)"
    _fill(section, f"{text}\n\n<sub>{stored['run']}</sub>")


def _fill(section: str, text: str) -> None:
    page = _ROOT / "docs" / "benchmarks.md"
    opening, closing = f"<!-- {section} -->", f"<!-- /{section} -->"
    pattern = re.compile(f"{opening}.*?{closing}", re.DOTALL)
    page.write_text(pattern.sub(lambda _: f"{opening}\n{text}\n{closing}", page.read_text()))


if __name__ == "__main__":
    sys.exit(main())
