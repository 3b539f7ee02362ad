"""Independent fits across the cores. Threads do, since the hot loops are C without the GIL."""

import warnings
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeVar

Result = TypeVar("Result")

#: Called with what is being done, the fits finished and the fits in all.
Progress = Callable[[str, int, int], None]

#: Each fit holds a copy of the data, and there are seldom more than this to do at once.
_MAX_THREADS = 8


def no_progress(stage: str, done: int, total: int) -> None:
    """Reports to nobody."""


def run_all(jobs: Sequence[Callable[[], Result]], progress: Progress, stage: str) -> list[Result]:
    """The results in the order of the jobs, the same for any number of cores."""
    from joblib import Parallel, cpu_count, delayed
    from sklearn.exceptions import ConvergenceWarning

    pools = _thread_pools()

    def run(job: Callable[[], Result]) -> Result:
        # OpenMP's limit is per thread. With one, sums are taken in one order.
        with pools.limit(limits=1, user_api="openmp"):
            return job()

    results: list[Result] = []
    progress(stage, 0, len(jobs))
    threads = Parallel(min(cpu_count(), _MAX_THREADS), backend="threading", return_as="generator")
    with pools.limit(limits=1), warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        for result in threads(delayed(run)(job) for job in jobs):
            results.append(result)
            progress(stage, len(results), len(jobs))
    return results


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
