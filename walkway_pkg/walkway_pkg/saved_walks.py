"""Results of walks, from recordings, result.json files, or study folders that hold either."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from core_pkg.errors import ConfigError, InputError
from core_pkg.files import decode, read_bytes
from gait_pkg.result_file import FORMAT, findings_in
from report_pkg.change.walks import gather
from walkway_pkg.batch import Job, run_jobs
from walkway_pkg.settings import Settings

MAX_RESULT_BYTES = 64 * 2**20
Content = dict[str, Any]


def load_walks(
    groups: Sequence[Sequence[str | Path]], settings: Settings | None = None, workers: int | None = None
) -> list[list[Content]]:
    """Per group, the content of each walk's result.json, {"source", "error"} or {"source", "discarded"}."""
    found = [
        [walk for source in group for walk in _walks_in(Path(source), settings or Settings())]
        for group in groups
    ]
    analysed = iter(
        list(run_jobs([walk for group in found for walk in group if isinstance(walk, Job)], workers))
    )
    return [[next(analysed) if isinstance(walk, Job) else walk for walk in group] for group in found]


def visits_in(folder: Path) -> list[Path]:
    """A subject's visits in order of their first trial, and else by name."""
    visits = [child for child in _children(folder) if (child / "visit.json").is_file() or _trials(child)]
    return sorted(visits, key=_first_start_s)


def has_trials(folder: Path) -> bool:
    """Of its own, or in its visits."""
    return bool(_trials(folder) or visits_in(folder))


def _first_start_s(visit: Path) -> float:
    try:
        starts = [_manifest(trial).get("start_s") for trial in _trials(visit)]
    except InputError:  # It is reported when the trial is loaded.
        starts = []
    return min((start for start in starts if isinstance(start, int | float)), default=float("inf"))


def _children(folder: Path) -> list[Path]:
    children = [child for child in folder.iterdir() if child.is_dir()] if folder.is_dir() else []
    return sorted(children, key=lambda child: re.sub(r"\d+", lambda n: n[0].zfill(12), child.name.lower()))


def _is_trial(folder: Path) -> bool:
    return (folder / "result.json").is_file() or (folder / "trial.json").is_file()


def _trials(folder: Path) -> list[Path]:
    return [child for child in _children(folder) if _is_trial(child)]


def _manifest(trial: Path) -> Content:
    return _read_json(trial / "trial.json") if (trial / "trial.json").is_file() else {}


def _walks_in(path: Path, settings: Settings, *, named: bool = True) -> list[Content | Job]:
    """A discarded trial counts only where it is named itself."""
    try:
        if path.is_file() and _is_result(path):
            return [_read_result(path)]
        if _is_trial(path):
            if not named and _manifest(path).get("decision") == "discarded":
                return [{"source": str(path), "discarded": True}]
            saved = path / "result.json"
            return [_read_result(saved) if saved.is_file() else Job(str(path / "bag"), settings)]
        if _trials(path) or (path / "visit.json").is_file():
            return [walk for child in _children(path) for walk in _walks_in(child, settings, named=False)]
        if visits_in(path):
            raise InputError(path, "it holds several visits; name the visits themselves")
    except InputError as error:
        return [{"source": str(path), "error": str(error)}]
    except OSError as error:
        return [{"source": str(path), "error": f"{path}: {error.strerror}"}]
    return [Job(str(path), settings)]


def _is_result(path: Path) -> bool:
    """Skeleton files may be JSON too."""
    if path.suffix.lower() != ".json":
        return False
    with path.open("rb") as file:
        head = file.read(4096).replace(b"\0", b"")
    return path.name.lower() == "result.json" or (b'"format"' in head and b'"start_s"' in head)


def _read_json(path: Path) -> Content:
    try:
        content = json.loads(decode(read_bytes(path, MAX_RESULT_BYTES)))
    except (ValueError, RecursionError) as error:
        raise InputError(path, f"not valid JSON: {error}") from error
    if not isinstance(content, dict):
        raise InputError(path, "not a JSON object")
    return content


def _read_result(path: Path) -> Content:
    content = {**_read_json(path), "source": str(path)}
    if content.get("format") != FORMAT or "people" not in content:
        raise InputError(path, f"not a result of `walkway analyze` in format {FORMAT}")
    try:
        findings_in(content)
        gather([content])
    except (AttributeError, ConfigError, LookupError, TypeError, ValueError) as error:
        raise InputError(path, f"a damaged result ({error!r}); analyse the recording again") from error
    return content
