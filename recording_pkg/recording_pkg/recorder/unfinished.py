"""A trial that the lab never finished: what can be had of it from this PC's disk."""

from __future__ import annotations

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from core_pkg.errors import InputError, WalkwayError
from recording_pkg.bags.bag import Bag
from recording_pkg.recorder.merge import merge, part_folder
from recording_pkg.recorder.part import ORDER_FILE, Assignment
from recording_pkg.recorder.plan import is_segment
from recording_pkg.study import Part, Trial, records

_POINTER = Path("parts", "spool.json")
_USUAL_SPOOL = "../../../../../spool"  # Beside the study folder, seen from a trial's.


@dataclass(frozen=True)
class _Pointer:
    spool: str  # From the trial's folder, so that a lab's folder can be moved as a whole.


def note_spool(trial: Trial, spool: Path) -> None:
    """Leave word of where this PC's recorders write, for a reader that has no rig file."""
    path = str(spool.absolute())
    with suppress(ValueError):  # On Windows, no relative path leads to another drive.
        path = os.path.relpath(spool.resolve(), trial.folder.resolve())
    records.save(trial.folder / _POINTER, {"spool": path})


def merge_elsewhere(trial: Trial, scratch: Path) -> Trial:
    """The trial as if it were collected now, with its bag in `scratch`. Nothing else is written."""
    spool = _spool(trial)
    folders = {part.host: _folder(trial, part, spool) for part in trial.parts}
    parts = tuple(_as_found(part, folders[part.host]) for part in trial.parts)
    newest_files = [folders[part.host] / max(part.sha256) for part in parts if part.sha256]
    if not newest_files:
        cause = f"the trial has no bag; it is {trial.state}, and none of its parts is in {spool}"
        advice = "start the lab again to collect them"
        raise InputError(trial.folder, "; ".join([cause, *trial.problems, advice]))
    stop_s = trial.stop_s or max(trial.start_s, *map(_last_time_s, newest_files))
    found = replace(trial, folder=scratch, parts=parts, stop_s=stop_s)
    return replace(found, parts=merge(found, lambda _: None, folders)[0])


def _spool(trial: Trial) -> Path:
    try:
        pointer = records.load(_Pointer, trial.folder / _POINTER)
    except WalkwayError:
        pointer = _Pointer(_USUAL_SPOOL)
    return (trial.folder.resolve() / pointer.spool).resolve()


def _folder(trial: Trial, part: Part, spool: Path) -> Path:
    """A host keeps all its files until every one has been copied."""
    spooled = spool / part.host / trial.id
    return spooled if _segments(spooled) and not part.collected else part_folder(trial, part.host)


def _segments(folder: Path) -> list[str]:
    return [file.name for file in folder.glob("*.mcap") if is_segment(file.name)]


def _as_found(part: Part, folder: Path) -> Part:
    checksums = {name: part.sha256.get(name, "") for name in _segments(folder)}
    with suppress(WalkwayError):
        part = replace(part, offset_s=records.load(Assignment, folder / ORDER_FILE).offset_s)
    return replace(part, sha256=checksums, collected=part.collected or bool(checksums), problems=())


def _last_time_s(file: Path) -> float:
    return max((time_ns for _, time_ns, _ in Bag(file).messages()), default=0) * 1e-9
