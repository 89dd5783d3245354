"""Running a study: compute what is missing, then store everything."""

import tempfile
import warnings
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, closing
from os import PathLike
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from compare.catalogue import DEFAULT_MODELS, ModelClass, check_description
from compare.limits import check_memory, thread_count
from compare.planning import peak_run_memory, plan_study
from compare.results import Results, load
from compare.runner import outcomes
from compare.storage.folder import ResultFolder, claim_folder
from compare.storage.results_file import stored_bytes
from compare.study import RunKey, Study
from compare.tasks import Record, task_for

Progress = Callable[[int, int], None]

EXECUTOR_WINDOW = 1024  # tasks handed at once to an executor whose size is unknown
WINDOW_BYTES = 256e6
FAILURES_SHOWN = 5


def sweep(
    world: Any,
    over: Mapping[str, Any] | None = None,
    *,
    models: str | Iterable[str | ModelClass] = DEFAULT_MODELS,
    generations: int | None = None,
    keep: int | None = None,
    replicates: int = 4,
    seed: int | None = None,
    patch: int | None = None,
    fit_n: bool = False,
    observed: ArrayLike | None = None,
    out: str | PathLike[str] | None = None,
    overwrite: bool = False,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Results:
    """Run models side by side on `world`, or on every combination of the values in `over`.

    Args:
        over: Values for numeric parameters, such as `{"b": "1:20", "s": [2, 5]}`.
        models: Names, or classes that follow `ibm.Model`.
        generations: Length of each run (5000).
        keep: How many last generations the statistics use (1000, or half of a shorter run).
        seed: With none, one is drawn, or taken from the results already in `out`.
        patch: The patch side of `refined` (s).
        fit_n: Move n to the nearest size that the lattices can tile, instead of refusing it.
        observed: Densities from elsewhere to set beside the models, a row for each run.
        out: A folder to store results in as they finish. Runs already there are not repeated.
        overwrite: Discard the results in `out`, unless they are this same study of built-in models, unfinished.
        workers: Threads to use (all cores); with an `executor`, how many runs it does at once.
        executor: Any `concurrent.futures.Executor`, in place of threads.
        progress: Called with the number of runs done and their total.

    A run that fails is reported in a `RuntimeWarning`, and the rest are kept.
    """
    check_description("", type(world))
    study = plan_study(
        {**vars(world), **(over or {})},
        description=type(world),
        models=models,
        generations=generations,
        keep=keep,
        replicates=replicates,
        seed=seed,
        patch=patch,
        fit_n=fit_n,
        observed=observed,
    )
    if out is None:
        check_memory(stored_bytes(study), "holding these results", "give a folder as `out`")
    with ExitStack() as stack:
        path = Path(stack.enter_context(tempfile.TemporaryDirectory()) if out is None else out).expanduser()
        folder = stack.enter_context(claim_folder(path, study, overwrite=overwrite))
        if failures := complete(folder, workers=workers, executor=executor, progress=progress):
            warnings.warn(failures, RuntimeWarning, stacklevel=2)
        results = load(path)
        if out is None:
            results.dataset.load().close()  # the temporary folder is about to go
        return results


def usable_threads(study: Study, workers: int | None) -> int:
    """The threads asked for, or fewer if that many runs would not fit in memory together."""
    return min(thread_count(workers), check_memory(peak_run_memory(study), "one run", "use a smaller world"))


def complete(folder: ResultFolder, *, workers: int | None, executor: Executor | None, progress: Progress | None) -> str:
    """Do the runs that the folder lacks and write its results. Return a report of any that failed."""
    study, done = folder.study, folder.finished
    if done == study.run_count and folder.is_current():
        return ""
    failed, examples = 0, []
    with ExitStack() as stack:
        if executor is None:
            workers = usable_threads(study, workers)
            executor = ThreadPoolExecutor(workers)
            stack.callback(executor.shutdown, wait=False)
        window = _window(study, workers)
        folder.begin()
        work = ((key, task_for(study, key)) for key in study.runs() if not folder.has(key))
        for batch in stack.enter_context(closing(outcomes(work, executor, window))):
            for key, outcome in batch:
                if isinstance(outcome, Record):
                    folder.add(key, outcome)
                elif (failed := failed + 1) <= FAILURES_SHOWN:
                    examples.append(_describe_failure(study, key, outcome))
            done += len(batch)
            folder.flush_if_due()
            if progress:
                progress(min(done, study.run_count), study.run_count)
    folder.finish()
    headline = f"{failed:,} of {study.run_count:,} runs failed. The rest are kept, and will not be run again."
    return "\n  ".join([headline, *examples]) if failed else ""


def _window(study: Study, workers: int | None) -> int:
    if workers is not None:
        return 3 * thread_count(workers)
    return max(4, min(EXECUTOR_WINDOW, int(WINDOW_BYTES / 8 / study.generations)))


def _describe_failure(study: Study, key: RunKey, error: BaseException) -> str:
    where = "".join(f", {name} = {key.point[name]}" for name in study.axes)
    fix = "; use fewer workers or a smaller world" if isinstance(error, MemoryError) else ""
    return f"{key.model}{where}, replicate {key.replicate}: {type(error).__name__}: {error}{fix}"
