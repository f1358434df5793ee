"""Analyse many recordings on all cores, going on past a bad one and skipping what has not changed."""

from walkway_pkg.batch.jobs import Job, result_folders
from walkway_pkg.batch.running import Outcome, run_batch, run_jobs

__all__ = ["Job", "Outcome", "result_folders", "run_batch", "run_jobs"]
