import laycan
from laycan.jobs.making import solve_job
from laycan.options import Options
from laycan.pipeline import ascent_phase, strategy
from laycan.runtime.local import LocalHost
from laycan.scenario.generator import generate


def test_annealing_comes_before_the_first_appraisal_of_a_slow_ascent(monkeypatch):
    for module, name in ((strategy, "LARGE"), (strategy, "_SLOW_PASS"), (ascent_phase, "_ROUND")):
        monkeypatch.setattr(module, name, 0)
    job, host = solve_job(laycan.load(next(generate(8, 40))), Options(schedules="priced")), LocalHost()
    turn = job.advance(None, [], host)
    phases = []
    while not turn.is_last:
        phases.append(turn.progress.phase)
        turn = job.advance(turn.state, [job.perform(subtask, host) for subtask in turn.subtasks], host)
    assert phases[:3] == ["pricing", "improving", "pricing"] and turn.result.status == "optimal"
