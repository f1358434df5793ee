"""Trials' results, made on demand by the `walkway` command, whose own process cannot stall the live view."""

from __future__ import annotations

import json
import subprocess
import sys
import threading
from collections.abc import Sequence
from datetime import date
from typing import Any

from core_pkg.errors import InputError, WalkwayError
from core_pkg.files import read_bytes
from core_pkg.schema import require
from recording_pkg.study import Study, Trial

FIGURES = ("speed_m_s", "cadence_steps_min", "step_length_m", "step_width_m")
_MAX_RESULT_BYTES = 2**27
_TIMEOUT_S = 900


class Results:
    def __init__(self, study: Study, options: Sequence[str] = ()) -> None:
        """`options` go to every analysis."""
        self.study, self._options = study, list(options)
        self._analysing = threading.Lock()

    def ensure(self, trial: Trial) -> None:
        require(trial.state in ("complete", "partial"), f"trial {trial.number} is still being saved")
        with self._analysing:
            if not (trial.analysed and (trial.folder / "report.html").is_file()):
                where = [str(trial.folder), f"--out={trial.folder}"]
                _walkway("analyze", *where, *self._options, *self._subject(trial))

    def _subject(self, trial: Trial) -> list[str]:
        subject = self.study.subject(trial.project, trial.subject)
        age = subject.birth_year and date.fromtimestamp(trial.start_s).year - subject.birth_year
        known = {"subject": subject.code, "age": age, "sex": subject.sex != "other" and subject.sex}
        return [f"--{name}={value}" for name, value in known.items() if value]


def headline(trial: Trial) -> dict[str, Any] | None:
    """The main figures and warnings of an analysed trial."""
    if not trial.analysed:
        return None
    try:
        content = json.loads(read_bytes(trial.folder / "result.json", _MAX_RESULT_BYTES), parse_constant=str)
        person = content["people"][0] if content["people"] else {"summary": {}}
        figures = {key: person["summary"].get(key) for key in (*FIGURES, "used_steps")}
        return {"figures": figures, "protocol": person.get("protocol"), "warnings": list(content["warnings"])}
    except (InputError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return {"figures": {}, "protocol": None, "warnings": ["result.json cannot be read"]}


def _walkway(*arguments: str) -> None:
    command = [sys.executable, "-m", "walkway_pkg", *arguments]
    try:
        done = subprocess.run(command, capture_output=True, timeout=_TIMEOUT_S, check=False)
    except subprocess.TimeoutExpired as error:
        raise WalkwayError(f"the analysis took longer than {_TIMEOUT_S} s") from error
    if done.returncode:
        lines = done.stderr.decode(errors="replace").strip().splitlines() or ["the analysis was stopped"]
        raise WalkwayError(lines[-1].removeprefix("error: "))
