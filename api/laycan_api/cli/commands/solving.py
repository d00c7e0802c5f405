"""Commands that solve, and wait for the answer."""

from laycan_api.cli.exits import Exit
from laycan_api.cli.flags import Input, Inputs, Json, Memory, OutputFlags, ReadFlags, SolveFlags
from laycan_api.cli.interrupts import interruptible
from laycan_api.cli.progress import progress_display
from laycan_api.cli.streams import complain, emit, warn


def solve(
    inputs: Inputs, solving: SolveFlags, writing: OutputFlags, reading: ReadFlags, memory: Memory = None
) -> Exit:
    """Solve in this process, with no server.

    Ctrl-C stops with the best plans so far, and a second Ctrl-C quits at once.
    """
    with interruptible() as stop:
        from laycan_api.cli.in_process import Solver
        from laycan_api.cli.output import Output

        options, read_options, output = solving.options(), reading.options(), Output(writing)
        with progress_display() as display:
            Solver(options, memory, stop, display).solve_all(inputs, read_options, output)
        return output.close()


def explain(
    source: Input, solving: SolveFlags, reading: ReadFlags, json: Json = False, memory: Memory = None
) -> Exit:
    """Give each cargo's margin, and the freight at which its decision turns.

    The margin is the best profit with the cargo on an own ship, less the best profit with it on none.
    """
    with interruptible() as stop:
        from laycan.errors import LaycanError
        from laycan.formats.reading import load
        from laycan.report.wording import Names
        from laycan.scenario.model import Scenario
        from laycan_api.cli.in_process import Solver

        options, scenario = solving.options(), load(source, reading.options())
        if not isinstance(scenario, Scenario):
            raise LaycanError(f"{source}: A set problem has no cargoes to explain. Give a fleet's scenario.")
        with progress_display() as display:
            explanation = Solver(options, memory, stop, display).explain(scenario)

    for warning in explanation.result.warnings:
        warn(warning)
    if explanation.result.error:
        complain(explanation.result.error)
    if json:
        for margin in explanation.margins:
            emit(margin.model_dump_json().encode())
    else:
        from laycan_api.cli.views.margins import show_margins

        show_margins(explanation, Names(scenario))
    return Exit.for_status(explanation.result.status)
