"""Time several jobs fairly on a machine whose speed drifts."""

from collections.abc import Callable, Mapping
from statistics import median
from timeit import timeit

type Job = Callable[[], object]

ROUNDS = 31
SECONDS_PER_TURN = 0.01


def microseconds(jobs: Mapping[str, Job]) -> dict[str, float]:
    """Return each job's median time. The jobs take turns, so that a slow spell hits them all."""
    calls = {}
    for name, job in jobs.items():
        job()
        calls[name] = max(round(SECONDS_PER_TURN / timeit(job, number=1)), 1)
    rounds = [
        {name: timeit(job, number=calls[name]) / calls[name] for name, job in jobs.items()}
        for _ in range(ROUNDS)
    ]
    return {name: 1e6 * median(times[name] for times in rounds) for name in jobs}
