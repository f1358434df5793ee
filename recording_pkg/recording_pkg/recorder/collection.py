"""Bringing a stopped trial home: copy, verify, release, merge."""

from __future__ import annotations

import shutil
import threading
from collections.abc import Mapping
from dataclasses import replace

from core_pkg.errors import WalkwayError
from recording_pkg.recorder.merge import merge, part_folder
from recording_pkg.recorder.plan import Order
from recording_pkg.recorder.transfer import Remote, TransferError, fetch
from recording_pkg.study import Part, Trial


class CancelledError(Exception):
    """The node is shutting down. The next one resumes."""


class Collection:
    """One attempt. Whatever it does not get is marked as missing and can be fetched by the next."""

    def __init__(self, trial: Trial, remotes: Mapping[str, Remote], cancel: threading.Event) -> None:
        self.trial = trial
        self.bytes = {part.host: (0, 0) for part in trial.parts}  # Copied, and in all.
        self._remotes, self._cancel, self._errors = remotes, cancel, list[str]()
        self._merged = 0.0

    @property
    def progress(self) -> float:
        """Each host counts the same, and so does the merging."""
        shares = [
            1.0 if p.collected else self.bytes[p.host][0] / (self.bytes[p.host][1] or 1)
            for p in self.trial.parts
        ]
        return (sum(shares) + self._merged) / (len(shares) + 1)

    def run(self) -> Trial:
        before = [(part.sha256, part.collected) for part in self.trial.parts]
        for part in self.trial.parts:
            if not part.collected and part.host in self._remotes:
                self._attempt(part)
        news = before != [(part.sha256, part.collected) for part in self.trial.parts]
        if news or self.trial.state == "collecting" or not self.trial.bag_sha256:
            self._merge()
        return self.trial

    def _attempt(self, part: Part) -> None:
        try:
            self._collect(part, self._remotes[part.host])
        except TransferError as error:
            self._errors.append(f"cannot collect from {part.host}: {error}")
        except (WalkwayError, OSError) as error:
            self._errors.append(str(error))

    def _collect(self, part: Part, remote: Remote) -> None:
        trial, part = self.trial, replace(part, offset_s=round(remote.offset_s or 0.0, 4))
        segments = remote.listing(Order(trial.id, trial.start_s, trial.stop_s))
        done_bytes, total_bytes = 0, sum(segment.size_bytes for segment in segments)

        def on_bytes(count: int) -> None:
            self.bytes[part.host] = done_bytes + count, total_bytes
            self._check()

        for segment in segments:
            fetch(remote, trial.id, segment, part_folder(trial, part.host), on_bytes)
            done_bytes += segment.size_bytes
            part = self._store(replace(part, sha256={**part.sha256, segment.name: segment.sha256}))
        remote.release(trial.id, part.sha256)
        self._store(replace(part, collected=True))

    def _store(self, part: Part) -> Part:
        """The bag lacks what is new, which a node that starts again must be able to see."""
        parts = tuple(part if each.host == part.host else each for each in self.trial.parts)
        self.trial = self.trial.update(parts=parts, state="collecting")
        return part

    def _merge(self) -> None:
        try:
            parts, sha256 = merge(self.trial, self._on_merged)
        except (WalkwayError, OSError) as error:
            self.trial = self.trial.update(
                state="partial", bag_sha256="", error="; ".join([*self._errors, str(error)])
            )
            return
        whole = all(part.state == "complete" for part in parts)
        state, errors = ("complete", "") if whole else ("partial", "; ".join(self._errors))
        self.trial = self.trial.update(parts=parts, state=state, bag_sha256=sha256, error=errors)
        if whole and all(part.collected for part in parts):
            shutil.rmtree(self.trial.folder / "parts", ignore_errors=True)

    def _on_merged(self, time_s: float) -> None:
        length_s = (self.trial.stop_s or 0.0) - self.trial.start_s
        self._merged = min(max(time_s - self.trial.start_s, 0.0) / max(length_s, 1e-3), 0.95)
        self._check()

    def _check(self) -> None:
        if self._cancel.is_set():
            raise CancelledError
