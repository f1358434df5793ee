"""One trial: a folder with its manifest, its bag, and the results that analysis writes beside them."""

from __future__ import annotations

import re
import threading
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from core_pkg.recording import Cue
from core_pkg.schema import require
from recording_pkg.study import records

MANIFEST = "trial.json"
ID_PATTERN = r"[0-9a-f]{16}"
_UPDATING = threading.RLock()


@dataclass(frozen=True)
class Part:
    """One host's share."""

    host: str
    sensors: tuple[str, ...] = ()
    state: Literal["pending", "complete", "partial", "missing"] = "pending"
    collected: bool = False  # The host has nothing more to give.
    offset_s: float = 0.0  # From the host's clock to the control PC's, roughly.
    sha256: Mapping[str, str] = field(default_factory=dict)  # Of the files that were copied and verified.
    frames: Mapping[str, int] = field(default_factory=dict)  # Per sensor, in the bag.
    problems: tuple[str, ...] = ()


@dataclass(frozen=True)
class Trial:
    """Times are the control PC's, in seconds since 1970."""

    folder: Path
    id: str
    project: str
    subject: str
    visit: str
    number: int
    start_s: float
    stop_s: float | None = None
    cue_s: float | None = None
    protocol: str = ""
    protocol_settings: Mapping[str, Any] = field(default_factory=dict)
    state: Literal["recording", "collecting", "complete", "partial"] = "recording"
    decision: Literal["undecided", "kept", "discarded"] = "undecided"
    parts: tuple[Part, ...] = ()
    bag_sha256: str = ""
    error: str = ""  # Why the last attempt to collect failed.

    def __post_init__(self) -> None:
        require(re.fullmatch(ID_PATTERN, self.id), "`id` is not a trial's id")
        require(
            0 <= self.start_s <= (self.stop_s or self.start_s) < 2**32, "the start and stop are impossible"
        )

    @staticmethod
    def is_at(folder: Path) -> bool:
        return (folder / MANIFEST).is_file()

    @classmethod
    def load(cls, folder: Path) -> Trial:
        return replace(records.load(cls, folder / MANIFEST, folder="."), folder=folder)

    def save(self) -> None:
        records.save(self.folder / MANIFEST, {k: v for k, v in asdict(self).items() if k != "folder"})

    def update(self, **changes: Any) -> Trial:
        """Save with changes. The decision is the manifest's, as any program may have taken one."""
        with _UPDATING:
            trial = replace(self, decision=Trial.load(self.folder).decision, **changes)
            trial.save()
        return trial

    def decide(self, keep: bool) -> Trial:
        """A discarded trial is only marked, so the decision can be taken back."""
        with _UPDATING:
            trial = replace(Trial.load(self.folder), decision="kept" if keep else "discarded")
            trial.save()
        return trial

    @property
    def bag(self) -> Path:
        return self.folder / "bag"

    @property
    def cue(self) -> Cue | None:
        return None if self.cue_s is None else Cue(self.cue_s, self.protocol, self.protocol_settings)

    @property
    def problems(self) -> tuple[str, ...]:
        return (*(problem for part in self.parts for problem in part.problems), *filter(None, [self.error]))

    @property
    def analysed(self) -> bool:
        """There is a result, and no part has joined the bag since."""
        result, merged = self.folder / "result.json", self.bag / "metadata.yaml"
        return result.is_file() and merged.is_file() and result.stat().st_mtime >= merged.stat().st_mtime
