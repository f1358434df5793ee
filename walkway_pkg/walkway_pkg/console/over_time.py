"""The reports that span visits."""

from __future__ import annotations

import tempfile
from collections.abc import Sequence
from pathlib import Path

from recording_pkg.study import Trial
from walkway_pkg.console.results import Results, walkway


def comparison(results: Results, before: Sequence[Trial], after: Sequence[Trial]) -> bytes:
    return _page("compare", "--before", *_folders(before), "--after", *_folders(after), *results.options)


def trend(results: Results, trials: Sequence[Trial]) -> bytes:
    return _page("trend", *_folders(trials))


def _folders(trials: Sequence[Trial]) -> list[str]:
    return [str(trial.folder) for trial in trials]


def _page(*arguments: str) -> bytes:
    with tempfile.TemporaryDirectory(prefix="walkway-report-") as scratch:
        walkway(*arguments, f"--out={scratch}")
        return next(Path(scratch).glob("*.html")).read_bytes()
