"""Tell whether a folder's results still stand.

A receipt is written after all of a trial's files. It names everything that went into them, and the files
themselves. A run that was cut short therefore leaves no valid receipt for the trial that it was at.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from core_pkg import plugins
from core_pkg.files import write_text
from walkway_pkg.batch.jobs import Job
from walkway_pkg.outputs import TRIAL_FILES

FORMAT = 1
RECEIPT = ".receipt.json"
MAX_DEPTH = 3  # No reader looks deeper into a recording's folder.
_PACKAGES = ("core", "formats", "recording", "calibration", "fusion", "gait", "report", "walkway")
_PLUGIN_KINDS = ("readers", "fusion_methods", "event_detectors", "protocols")
_CODE_SUFFIXES = (".py", ".html", ".css", ".js")
_SCRATCH = "." + "[0-9a-f]" * 8 + "."  # How core_pkg.files names a file that is being written.


@cache
def code_digest() -> str:
    """Of the source of the analysis and its plugins, since code can change under one version number."""
    points = [point for kind in _PLUGIN_KINDS for point in plugins.installed(kind).values()]
    packages = {f"{name}_pkg" for name in _PACKAGES} | {point.module.split(".")[0] for point in points}
    registered = [(point.name, point.value) for point in points]
    digest = hashlib.sha256(repr([np.__version__, registered]).encode())
    for package in sorted(packages):
        for file in _source_files(package):
            digest.update(file.read_bytes())
    return digest.hexdigest()


def ingredients(job: Job, code: str) -> str:
    """A digest of the job's input, settings, calibration, norms and code. Take it before the analysis."""
    source, settings = Path(job.source), job.settings
    if source.name == "metadata.yaml":  # It stands for its bag.
        source = source.parent
    files = [(str(file), _state(file)) for file in _input_files(source)]
    calibration = settings.calibration.to_dict() if settings.calibration else None
    parts = [code, job.source, files, settings.to_dict(), dict(settings.subject), calibration]
    return hashlib.sha256(repr(parts).encode(errors="backslashreplace")).hexdigest()


def stored_result(folder: Path, made_from: str, *, report: bool) -> dict[str, Any] | None:
    """The content of result.json, if the folder's files were made from the same and are untouched since."""
    try:
        receipt = json.loads((folder / RECEIPT).read_bytes())
        same = receipt["format"] == FORMAT and receipt["made_from"] == made_from
        if same and (receipt["report"] or not report) and receipt["files"] == _outputs(folder):
            return dict(json.loads((folder / "result.json").read_bytes()))
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        pass  # A missing or damaged receipt only costs an analysis.
    return None


def write_receipt(folder: Path, made_from: str, *, report: bool) -> None:
    receipt = {"format": FORMAT, "made_from": made_from, "report": report, "files": _outputs(folder)}
    write_text(folder / RECEIPT, json.dumps(receipt))
    for scratch in folder.glob(_SCRATCH + "*"):  # Left by a run that was killed.
        if scratch.name.endswith((*TRIAL_FILES, RECEIPT)):
            scratch.unlink(missing_ok=True)


def _outputs(folder: Path) -> dict[str, list[int]]:
    return {name: _state(folder / name) for name in TRIAL_FILES if (folder / name).exists()}


def _state(file: Path) -> list[int]:
    """Reading a bag of depth images to hash it would take longer than to analyse it.

    The time of the last change of status also shows an edit that kept the file's size and date.
    """
    status = file.stat()
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def _input_files(path: Path, depth: int = 0) -> Iterator[Path]:
    """A trial's folder holds its own results too, which are no input."""
    if path.is_file():
        yield path
    elif path.is_dir() and depth < MAX_DEPTH:
        results = TRIAL_FILES if (path / "trial.json").is_file() else ()
        for child in sorted(path.iterdir()):
            if not child.name.startswith(".") and child.name not in results:
                yield from _input_files(child, depth + 1)


def _source_files(package: str) -> list[Path]:
    if (spec := find_spec(package)) is None:
        return []
    if not spec.submodule_search_locations:
        return [Path(spec.origin)] if spec.origin and spec.has_location else []
    files = (file for folder in spec.submodule_search_locations for file in Path(folder).rglob("*"))
    return sorted(file for file in files if file.suffix in _CODE_SUFFIXES and file.is_file())
