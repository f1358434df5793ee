"""Visits for their report: from a study's trials, from saved results or from recordings."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from core_pkg.errors import InputError, WalkwayError
from gait_pkg.result_file import plain
from recording_pkg.study import Trial
from report_pkg import playback
from report_pkg.playback.clip import Clip
from report_pkg.playback.filming import film
from report_pkg.sections.heading import short_name
from report_pkg.visit import Visit, Walk, damage_in
from walkway_pkg.batch.studies import subject_of
from walkway_pkg.pipeline import analyze
from walkway_pkg.saved_walks import load_walks, visits_in
from walkway_pkg.settings import Settings

_SAME_TIME_S = 1e-3
_FOUND_AGAIN = "This walk was analysed again for the playback, and its steps differ from the saved ones."


def load_visit(inputs: Sequence[str | Path], settings: Settings, workers: int | None = None) -> Visit:
    """Each input is a recording, a result.json, or a trial or visit folder."""
    (contents,) = load_walks([inputs], settings, workers)
    trials = [_trial_of(content) for content in contents]
    names = [
        f"Trial {trial.number}" if trial else short_name(content["source"])
        for trial, content in zip(trials, contents, strict=True)
    ]
    if len(set(names)) < len(names):
        names = [f"{name} ({number})" for number, name in enumerate(names, 1)]
    walks = [_checked(Walk(name, content)) for name, content in zip(names, contents, strict=True)]
    stored = [walk.content["subject"] for walk in walks if walk.content.get("subject")]
    subject = dict(stored[0]) if stored else {}
    if trial := next(filter(None, trials), None):
        name = trial.visit
        subject |= {"code": trial.subject, **subject_of(trial.folder)}
    else:
        first = Path(inputs[0]).resolve()
        name = short_name(first if len(inputs) == 1 else first.parent)
    return Visit(name, walks, subject | plain(settings.subject))


def _checked(walk: Walk) -> Walk:
    source = walk.content["source"]
    if walk.is_analysed and (damage := damage_in(walk)):
        error = f"{source}: a damaged result ({damage}); analyse the recording again"
        return Walk(walk.name, {"source": source, "error": error})
    return walk


def visit_of_trials(trials: Sequence[Trial]) -> Visit:
    return load_visit([trial.folder for trial in trials], Settings(), workers=1)


def visit_before(folder: Path) -> Path | None:
    """The same subject's last earlier visit with a trial that was not discarded. Only a study knows it."""
    folder = folder.resolve()
    if not (folder / "visit.json").is_file():
        return None
    visits = visits_in(folder.parent)
    for earlier in reversed(visits[: visits.index(folder)]):
        trials = (_trial_at(child) for child in earlier.iterdir())
        if any(trial and trial.decision != "discarded" for trial in trials):
            return earlier
    return None


def clip_of(content: Mapping[str, Any], settings: Settings | None = None) -> Clip | None:
    """The playback that was saved beside a result, or else that of its recording, if this is at hand."""
    source = Path(content["source"])
    if not content.get("people"):
        return None
    if source.name == "result.json":
        saved = _saved_clip(source.with_name(playback.FILE_NAME))
        if saved and _shows_the_steps(saved, content):
            return saved
        source = source.with_name("bag")
    try:
        clip = film(analyze(source, settings))
    except WalkwayError:
        return None
    return clip if clip is None or _shows_the_steps(clip, content) else replace(clip, note=_FOUND_AGAIN)


def _saved_clip(path: Path) -> Clip | None:
    try:
        return None if path.is_symlink() else Clip.load(path)
    except InputError:
        return None


def _shows_the_steps(clip: Clip, content: Mapping[str, Any]) -> bool:
    """False for a clip that an earlier analysis left, or that a later version made."""
    steps = [step for step in content["people"][0]["steps"] if clip.holds(step["time_s"])]
    return len(steps) == len(clip.steps) and all(
        abs(saved["time_s"] - shown.time_s) < _SAME_TIME_S and saved["reason"] == shown.reason
        for saved, shown in zip(steps, clip.steps, strict=True)
    )


def _trial_of(content: Mapping[str, Any]) -> Trial | None:
    """A source is a trial's folder, or its result or bag."""
    source = Path(content["source"])
    return _trial_at(source) or _trial_at(source.parent)


def _trial_at(folder: Path) -> Trial | None:
    try:
        return Trial.load(folder) if Trial.is_at(folder) else None
    except (InputError, OSError):
        return None
