"""The demo's output folder. It replaces only files that an earlier demo left, and that nobody changed."""

from __future__ import annotations

import hashlib
import json
import shutil
from pathlib import Path

from core_pkg.errors import OutputError
from core_pkg.files import atomic, write_text
from walkway_pkg.outputs import TRIAL_FILES

_LIST = ".demo-files.json"
_FOLDERS = ("bag", "study")
_NAMES = (*_FOLDERS, "calibration.yaml", "nodes.log", "visit.html", *TRIAL_FILES)


def claim(out: Path) -> list[Path]:
    """The files that a new demo will replace. Raises OutputError if one of them is not ours."""
    out.mkdir(parents=True, exist_ok=True)
    listed = _listed(out)
    found = [
        p for name in _NAMES for p in (out / name, *(out / name).rglob("*")) if p.is_symlink() or p.exists()
    ]
    files = [path for path in found if not _is_plain_folder(path, out)]
    for path in files:
        if path.is_symlink() or not path.is_file() or listed.get(_key(path, out)) != _digest(path):
            raise OutputError(f"{path}: not as a demo left it, so it stays; move it or choose another --out")
    return files


def deliver(made: Path, out: Path) -> None:
    # In this order a trial's result is newer than its bag, and so counts as up to date.
    files = sorted(path for path in made.rglob("*") if path.is_file())
    for old in claim(out):
        old.unlink()
    write_text(out / _LIST, json.dumps({"format": 1, "sha256": {_key(p, made): _digest(p) for p in files}}))
    for path in files:
        with atomic(out / path.relative_to(made)) as scratch:
            shutil.copyfile(path, scratch)


def _is_plain_folder(path: Path, out: Path) -> bool:
    return path.relative_to(out).parts[0] in _FOLDERS and path.is_dir() and not path.is_symlink()


def _listed(out: Path) -> dict[str, str]:
    try:
        return dict(json.loads((out / _LIST).read_bytes())["sha256"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def _key(path: Path, folder: Path) -> str:
    return path.relative_to(folder).as_posix()


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
