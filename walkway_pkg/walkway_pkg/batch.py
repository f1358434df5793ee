"""Analyse many recordings on all cores, going on past a bad one."""

from __future__ import annotations

import os
import re
import signal
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from core_pkg.errors import WalkwayError
from gait_pkg.result_file import to_dict
from walkway_pkg.outputs import BATCH_FILES, write_result
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings


@dataclass(frozen=True)
class Job:
    source: str
    settings: Settings
    folder: Path | None = None  # Where its files go, if anywhere.
    report: bool = True


def result_folders(sources: Sequence[str], out: Path) -> list[Path]:
    """A folder per input, with names that differ in any letter case."""
    taken, folders = set(BATCH_FILES), []
    for path in map(Path, sources):
        name = stem = re.sub(r"[^\w.-]+", "_", path.resolve().name if path.is_dir() else path.stem)[
            :80
        ].strip(".")
        number = 1
        while not name or name.lower() in taken:
            name = f"{stem}-{(number := number + 1)}"
        taken.add(name.lower())
        folders.append(out / name)
    return folders


def run_jobs(jobs: Sequence[Job], workers: int | None = None) -> Iterator[dict[str, Any]]:
    """The content of each result.json in order, or {"source", "error"}."""
    workers = min(workers or os.cpu_count() or 1, len(jobs), 61)  # Windows allows no more.
    if workers <= 1:
        yield from map(run_job, jobs)
        return
    pool = ProcessPoolExecutor(workers, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN))
    try:
        for job, future in [(job, pool.submit(run_job, job)) for job in jobs]:
            try:
                yield future.result()
            except BrokenProcessPool:
                yield {"source": job.source, "error": "a worker was killed, perhaps for memory; try --jobs 1"}
    finally:
        pool.shutdown(cancel_futures=True)


def run_job(job: Job) -> dict[str, Any]:
    try:
        result = replace(analyze(job.source, job.settings), source=job.source)
        return write_result(result, job.folder, report=job.report) if job.folder else to_dict(result)
    except WalkwayError as error:
        return {"source": job.source, "error": str(error)}
    except Exception as error:  # A fault of ours or of a plugin must not cost the rest of the batch.
        return {"source": job.source, "error": f"{job.source}: internal error, please report it: {error!r}"}
