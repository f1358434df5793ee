"""A host's parts on its own disk, until the control PC has them. Names come from the network."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from core_pkg.schema import require
from recording_pkg.recorder.plan import check_trial_id, is_segment

BLOCK_BYTES = 60_000  # One UDP datagram. Larger blocks overrun default socket buffers, and are slower.


class Segment(NamedTuple):
    """One file of a part. A recorder that restarts, or whose disk was full, begins another."""

    name: str
    size_bytes: int
    sha256: str


def checksum(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(2**20):
            digest.update(block)
    return digest.hexdigest()


class Spool:
    def __init__(self, root: Path) -> None:
        self.root = root
        self._hasher = ThreadPoolExecutor(1)  # A long part must not hold up the next recording.
        self._listings: dict[str, Future[list[Segment]]] = {}

    def folder(self, trial_id: str) -> Path:
        folder = self.root / check_trial_id(trial_id)
        require(not folder.is_symlink(), "the part's folder is a link")
        return folder

    def next_file(self, trial_id: str) -> Path:
        self.folder(trial_id).mkdir(parents=True, exist_ok=True)
        number = max((int(file.stem) for file in self._files(trial_id)), default=0) + 1
        return self.folder(trial_id) / f"{number:04d}.mcap"

    def listing(self, trial_id: str) -> list[Segment] | None:
        """Of a closed part. None while the checksums are being worked out."""
        if trial_id not in self._listings:
            self._listings[trial_id] = self._hasher.submit(_describe, self._files(trial_id))
        return self._listings.pop(trial_id).result() if self._listings[trial_id].done() else None

    def read(self, trial_id: str, name: str, offset: int) -> bytes:
        path = self.folder(trial_id) / name
        require(is_segment(name) and not path.is_symlink(), "not the name of a part's file")
        with path.open("rb") as file:
            file.seek(min(offset, path.stat().st_size))
            return file.read(BLOCK_BYTES)

    def release(self, trial_id: str, copies: Mapping[str, str]) -> Future[None]:
        """Delete each file whose checksum is that of its copy."""
        return self._hasher.submit(_delete_copied, self.folder(trial_id), self._files(trial_id), copies)

    def close(self) -> None:
        self._hasher.shutdown()

    def _files(self, trial_id: str) -> list[Path]:
        files = self.folder(trial_id).glob("*.mcap")
        return sorted(file for file in files if is_segment(file.name) and not file.is_symlink())


def _describe(files: list[Path]) -> list[Segment]:
    return [Segment(file.name, file.stat().st_size, checksum(file)) for file in files if file.exists()]


def _delete_copied(folder: Path, files: list[Path], copies: Mapping[str, str]) -> None:
    for segment in _describe(files):
        if copies.get(segment.name) == segment.sha256:
            (folder / segment.name).unlink()
    with suppress(OSError):
        folder.rmdir()
