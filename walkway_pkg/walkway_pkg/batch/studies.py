"""The trials in a study's folder, or in that of one of its projects, subjects or visits."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from pathlib import Path

from core_pkg.errors import InputError
from recording_pkg.study import Subject, Trial, records

_MARKS = ("project.json", "subject.json", "visit.json", "trial.json")  # From the top down.


def trials_under(folder: Path) -> list[Path] | None:
    """Those that are saved and not discarded, by name; or None if the folder is no part of a study."""
    trials = list(_descend(folder, _MARKS))
    if not trials:
        return None
    if not (wanted := [trial for trial in trials if _counts(trial)]):
        raise InputError(folder, "all of its trials are discarded, or still being saved")
    return wanted


def subject_of(trial_folder: Path) -> dict[str, object]:
    """The `subject` of a trial's settings: code, age and sex, as far as the study knows them."""
    try:
        trial = Trial.load(trial_folder)
        subject = records.load(Subject, trial_folder.resolve().parent.parent / "subject.json")
    except InputError:
        return {}
    details: dict[str, object] = {"code": subject.code}
    if subject.birth_year:
        details["age_years"] = float(date.fromtimestamp(trial.start_s).year - subject.birth_year)
    if subject.sex in ("female", "male"):
        details["sex"] = subject.sex
    return details


def _descend(folder: Path, marks: tuple[str, ...]) -> Iterator[Path]:
    """Only through folders that are marked as ever lower levels, so never far into any other folder."""
    for level, mark in enumerate(marks):
        for child in sorted(file.parent for file in folder.glob(f"*/{mark}")):
            yield from [child] if mark == _MARKS[-1] else _descend(child, marks[level + 1 :])


def _counts(folder: Path) -> bool:
    try:
        trial = Trial.load(folder)
    except InputError:
        return True  # Its bag may be sound.
    return trial.decision != "discarded" and trial.state in ("complete", "partial")
