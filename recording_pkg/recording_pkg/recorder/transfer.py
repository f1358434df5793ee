"""Copying a part's files from its host, with checksums and resume."""

from __future__ import annotations

import os
import shutil
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Protocol

from core_pkg.errors import OutputError, WalkwayError
from recording_pkg.recorder.plan import Order, is_segment
from recording_pkg.recorder.spool import Segment, checksum


class TransferError(WalkwayError):
    """A host that does not answer, or answers wrongly. Trying again may help."""


class Remote(Protocol):
    """A host's recorder. Methods raise TransferError."""

    offset_s: float | None  # From its clock to ours.

    def listing(self, order: Order) -> list[Segment]: ...

    def read(self, trial_id: str, name: str, offset: int) -> bytes: ...

    def release(self, trial_id: str, copies: Mapping[str, str]) -> None: ...


def fetch(
    remote: Remote, trial_id: str, segment: Segment, folder: Path, on_bytes: Callable[[int], None]
) -> None:
    """Leaves a verified copy on disk. `on_bytes` is told how much of it is there."""
    if not is_segment(segment.name):
        raise TransferError("it lists a file whose name no recorder would give")
    copy, unfinished = folder / segment.name, folder / f"{segment.name}.partial"
    if copy.is_file() and checksum(copy) == segment.sha256:
        on_bytes(segment.size_bytes)
        return
    folder.mkdir(parents=True, exist_ok=True)
    for _ in range(2):  # What was resumed from may have been damaged.
        _append(remote, trial_id, segment, unfinished, on_bytes)
        if checksum(unfinished) == segment.sha256:
            unfinished.replace(copy)
            _sync_folder(folder)
            return
        unfinished.unlink()
    raise TransferError(f"the copy of {segment.name} has the wrong checksum")


def _append(
    remote: Remote, trial_id: str, segment: Segment, path: Path, on_bytes: Callable[[int], None]
) -> None:
    with path.open("ab") as file:
        if segment.size_bytes - file.tell() > shutil.disk_usage(path.parent).free:
            raise OutputError(f"{path.parent}: no room for {segment.size_bytes / 2**20:.1f} MiB")
        while (left_bytes := segment.size_bytes - file.tell()) > 0:
            if not (block := remote.read(trial_id, segment.name, file.tell())):
                raise TransferError(f"{segment.name} is shorter than it was listed")
            file.write(block[:left_bytes])
            on_bytes(file.tell())
        file.flush()
        os.fsync(file.fileno())


def _sync_folder(folder: Path) -> None:
    """The original is deleted next, so the copy's name must survive a power cut too."""
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
