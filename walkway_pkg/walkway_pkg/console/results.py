"""Trials' results, made on demand by the `walkway` command, whose own process cannot stall the live view."""

from __future__ import annotations

import subprocess
import sys
import threading
from collections.abc import Sequence

from core_pkg.errors import WalkwayError
from core_pkg.schema import require
from recording_pkg.study import Study, Trial
from walkway_pkg.batch.studies import subject_of

_TIMEOUT_S = 900
_OPTIONS = {"code": "--subject", "age_years": "--age", "sex": "--sex"}


class Results:
    def __init__(self, study: Study, options: Sequence[str] = ()) -> None:
        """`options` go to every analysis."""
        self.study, self._options = study, list(options)
        self._analysing = threading.Lock()

    def ensure(self, trial: Trial) -> None:
        require(trial.state in ("complete", "partial"), f"trial {trial.number} is still being saved")
        with self._analysing:
            if not (trial.analysed and (trial.folder / "report.html").is_file()):
                subject = [f"{_OPTIONS[key]}={value}" for key, value in subject_of(trial.folder).items()]
                _walkway("analyze", str(trial.folder), f"--out={trial.folder}", *self._options, *subject)


def _walkway(*arguments: str) -> None:
    command = [sys.executable, "-m", "walkway_pkg", *arguments]
    try:
        done = subprocess.run(command, capture_output=True, timeout=_TIMEOUT_S, check=False)
    except subprocess.TimeoutExpired as error:
        raise WalkwayError(f"the analysis took longer than {_TIMEOUT_S} s") from error
    if done.returncode:
        lines = done.stderr.decode(errors="replace").strip().splitlines() or ["the analysis was stopped"]
        raise WalkwayError(lines[-1].removeprefix("error: "))
