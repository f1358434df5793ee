"""Run jobs on all cores, and give their outcomes in order."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from core_pkg.errors import WalkwayError
from gait_pkg.result_file import to_dict
from walkway_pkg.batch import receipts
from walkway_pkg.batch.jobs import Job
from walkway_pkg.outputs import write_result
from walkway_pkg.pipeline import analyze

MAX_WORKERS = 61  # Windows allows no more.
QUEUED_PER_WORKER = 32  # Keeps the cores busy behind one long recording, and bounds the results held.


@dataclass(frozen=True)
class Outcome:
    content: dict[str, Any]  # That of result.json, or {"source", "error"}.
    unchanged: bool = False  # It was read back, and not analysed again.


Work = Callable[[Job], Outcome]


def run_jobs(jobs: Sequence[Job], workers: int | None = None) -> Iterator[dict[str, Any]]:
    """The content of each result.json in order, or {"source", "error"}."""
    return (outcome.content for outcome in run_batch(jobs, workers, force=True))


def run_batch(jobs: Sequence[Job], workers: int | None = None, *, force: bool = False) -> Iterator[Outcome]:
    """Of several jobs, those whose files still stand are not analysed again, unless by `force`."""
    keeps_receipts = len(jobs) > 1 and any(job.folder for job in jobs)
    work = partial(_run, code=receipts.code_digest() if keeps_receipts else None, force=force)
    workers = min(workers or _cores(), len(jobs), MAX_WORKERS)
    if workers <= 1:
        yield from map(work, jobs)
        return
    waiting = deque(jobs)
    while waiting:
        try:
            yield from _in_pool(work, waiting, workers)
        except BrokenProcessPool:  # Any worker may have died, so the first job is tried alone.
            yield _alone(work, waiting.popleft())


def _in_pool(work: Work, waiting: deque[Job], workers: int) -> Iterator[Outcome]:
    """A job leaves `waiting` only when its outcome is given."""
    pool = ProcessPoolExecutor(workers, initializer=_start_worker)
    try:
        ahead = QUEUED_PER_WORKER * workers
        futures = deque(pool.submit(work, job) for job in list(waiting)[:ahead])
        while futures:
            outcome = futures.popleft().result()
            waiting.popleft()
            yield outcome
            if len(waiting) > len(futures):
                futures.append(pool.submit(work, waiting[len(futures)]))
    finally:
        pool.shutdown(cancel_futures=True)


def _alone(work: Work, job: Job) -> Outcome:
    try:
        (outcome,) = _in_pool(work, deque([job]), workers=1)
    except BrokenProcessPool:
        return _failed(job, f"{job.source}: its analysis was killed, perhaps for want of memory")
    return outcome


def _cores() -> int:
    if sys.platform == "linux":  # A cluster or container may grant fewer than the machine has.
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle.
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A worker whose parent was killed would wait for work for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run(job: Job, code: str | None, force: bool) -> Outcome:
    try:
        return _run_unless_unchanged(job, code, force)
    except WalkwayError as error:
        return _failed(job, str(error))
    except Exception as error:  # A fault of ours or of a plugin must not cost the rest of the batch.
        return _failed(job, f"{job.source}: internal error, please report it: {error!r}")


def _run_unless_unchanged(job: Job, code: str | None, force: bool) -> Outcome:
    made_from = None
    if code and job.folder:
        with suppress(OSError):  # The reader will say what is wrong with the input.
            made_from = receipts.ingredients(job, code)
    if not (made_from and job.folder):
        return Outcome(_analyse(job))
    if not force and (content := receipts.stored_result(job.folder, made_from, report=job.report)):
        return Outcome(content, unchanged=True)
    content = _analyse(job)
    receipts.write_receipt(job.folder, made_from, report=job.report)
    return Outcome(content)


def _analyse(job: Job) -> dict[str, Any]:
    result = replace(analyze(job.source, job.settings), source=job.source)
    return write_result(result, job.folder, report=job.report) if job.folder else to_dict(result)


def _failed(job: Job, cause: str) -> Outcome:
    return Outcome({"source": job.source, "error": cause})
