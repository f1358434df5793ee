"""One recording to analyse, and where its files go."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from walkway_pkg.outputs import BATCH_FILES
from walkway_pkg.settings import Settings

MAX_NAME_LENGTH = 80


@dataclass(frozen=True)
class Job:
    source: str
    settings: Settings
    folder: Path | None = None  # Where its files go, if anywhere.
    report: bool = True


def result_folders(sources: Sequence[str], out: Path) -> list[Path]:
    """A folder per input, with names that differ in any letter case."""
    taken, folders = set(BATCH_FILES), []
    repeats = Counter[str]()
    for path in map(Path, sources):
        stem = path.resolve().name if path.is_dir() else path.stem
        name = stem = re.sub(r"[^\w.-]+", "_", stem)[:MAX_NAME_LENGTH].strip(".")
        while not name or name.lower() in taken:
            repeats[stem] += 1
            name = f"{stem}-{repeats[stem] + 1}"
        taken.add(name.lower())
        folders.append(out / name)
    return folders
