"""The trials in hand on the control PC: starting, stopping, and choosing what to collect next."""

from __future__ import annotations

import json
import threading
import time
from collections import deque
from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from core_pkg import plugins
from core_pkg.errors import ConfigError, WalkwayError
from core_pkg.schema import require, suggest
from recording_pkg.recorder.collection import Collection
from recording_pkg.recorder.plan import MAX_TRIAL_S, Order
from recording_pkg.recorder.transfer import Remote
from recording_pkg.recorder.unfinished import note_spool
from recording_pkg.study import Part, Study, Trial

_SHOWN = 5
_RETRY_S = (2.0, 60.0)  # The first wait before another attempt, which doubles up to the second.
_PAST_S, _FUTURE_S = 60.0, 3600.0
_MAX_SETTINGS = 4096


class Desk:
    """The manifests are the truth, so a desk that starts again goes on where the last one ended."""

    def __init__(self, study: Study, hosts: Mapping[str, tuple[str, ...]], spool: Path | None = None) -> None:
        self._study, self._hosts, self._spool = study, hosts, spool
        self.trials = {trial.id: trial for trial in study.trials()}
        self.collection: Collection | None = None
        self._worker, self._cancel = ThreadPoolExecutor(1), threading.Event()
        self._work: Future[Trial] | None = None
        self._retries: dict[str, tuple[float, float]] = {}  # When the next attempt is due, and the last wait.
        self._touched = deque[str](maxlen=_SHOWN)
        self._tidy()

    @property
    def busy(self) -> bool:
        return any(trial.state in ("recording", "collecting") for trial in self.trials.values())

    def shown(self) -> list[Trial]:
        """The latest trials, and older ones that have just changed."""
        latest = list(self.trials)[-_SHOWN:]
        return [trial for trial in self.trials.values() if trial.id in (*latest, *self._touched)]

    def orders(self) -> list[Order]:
        unfinished = [t for t in self.trials.values() if t.state == "recording" or _lacks_parts(t)]
        newest = sorted(unfinished, key=lambda trial: trial.start_s)[-50:]
        return [Order(trial.id, trial.start_s, trial.stop_s) for trial in newest]

    def start(self, request: Any, now_s: float) -> Trial:
        for trial in self.trials.values():
            under_way = f"trial {trial.number} of `{trial.subject}` is being recorded"
            require(trial.state != "recording", f"{under_way}; stop it first (`walkway record --stop`)")
        start_s, protocol = request.start_s or now_s, request.protocol.strip().lower()
        require(
            -_PAST_S <= start_s - now_s <= _FUTURE_S, "the start must be from a minute ago to an hour ahead"
        )
        require(0 <= request.cue_delay_s <= _FUTURE_S, "the cue must come within an hour after the start")
        known = plugins.installed("protocols")
        require(
            not protocol or protocol in known, f"no protocol `{protocol[:40]}`; {suggest(protocol, known)}"
        )
        trial = self._study.add_trial(
            request.project,
            request.subject,
            request.visit.strip() or date.today().isoformat(),
            start_s,
            cue_s=start_s + request.cue_delay_s if request.cue or protocol else None,
            protocol=protocol,
            protocol_settings=_settings(request.settings_json),
            parts=tuple(Part(host, sensors) for host, sensors in self._hosts.items()),
        )
        if self._spool:
            with suppress(WalkwayError):
                note_spool(trial, self._spool)
        return self._keep(trial)

    def stop(self, trial_id: str, stop_s: float, now_s: float) -> Trial:
        """A stop that is still ahead can be moved. Stopping a stopped trial changes nothing."""
        trial = self._find(trial_id)
        if trial.state != "recording" or (trial.stop_s is not None and trial.stop_s <= now_s):
            return trial
        stop_s = stop_s or min(max(now_s, trial.start_s), trial.start_s + MAX_TRIAL_S)
        limit = f"{MAX_TRIAL_S / 3600:g} hours"
        require(
            0 <= stop_s - trial.start_s <= MAX_TRIAL_S, f"the stop must come within {limit} after the start"
        )
        return self._set_stop(trial, stop_s, now_s)

    def decide(self, trial_id: str, keep: bool) -> Trial:
        trial = self._find(trial_id)
        return self._keep(replace(trial, decision=trial.decide(keep).decision))

    def collect_again(self, trial_id: str) -> Trial:
        trial = self._find(trial_id)
        require(trial.state != "recording", "the trial is still being recorded")
        self._retries.pop(trial.id, None)
        if trial.state != "partial" or (self.collection and self.collection.trial.id == trial.id):
            return self._keep(trial)
        parts = tuple(
            replace(part, collected=False) if part.state != "complete" else part for part in trial.parts
        )
        return self._keep(trial.update(state="collecting", parts=parts))

    def tick(self, now_s: float, remotes: Mapping[str, Remote]) -> None:
        """`remotes` are the recorders that can be reached."""
        for trial in list(self.trials.values()):
            end_s = trial.start_s + MAX_TRIAL_S if trial.stop_s is None else trial.stop_s
            if trial.state == "recording" and end_s <= now_s:
                self._set_stop(trial, end_s, now_s)
        if self._work and self._work.done():
            self._conclude(self._work)
        due = [trial for trial in self.trials.values() if self._is_due(trial, remotes)]
        if due and not self._work:
            self.collection = Collection(max(due, key=lambda trial: trial.start_s), remotes, self._cancel)
            self._work = self._worker.submit(self.collection.run)

    def stop_all(self, now_s: float) -> None:
        """For a lab that is being ended. Or the next patient would walk into this one's trial."""
        for trial in list(self.trials.values()):
            if trial.state == "recording":
                end_s = trial.stop_s or trial.start_s + MAX_TRIAL_S
                stop_s = max(min(now_s, end_s), trial.start_s)
                self._set_stop(trial, stop_s, stop_s)

    def close(self) -> None:
        self._cancel.set()
        self._worker.shutdown()

    def _set_stop(self, trial: Trial, stop_s: float, now_s: float) -> Trial:
        """The recorders must stop even when our own disk is full. Collecting saves the manifest again."""
        trial = replace(trial, stop_s=stop_s, state="collecting" if stop_s <= now_s else "recording")
        with suppress(WalkwayError):
            trial = trial.update()
        return self._keep(trial)

    def _is_due(self, trial: Trial, remotes: Mapping[str, Remote]) -> bool:
        if trial.state == "recording" or time.monotonic() < self._retries.get(trial.id, (0.0,))[0]:
            return False
        reachable = any(not part.collected and part.host in remotes for part in trial.parts)
        return reachable or trial.state == "collecting" or not trial.bag_sha256

    def _conclude(self, work: Future[Trial]) -> None:
        assert self.collection
        trial, self._work, self.collection = self.collection.trial, None, None
        wait_s = min(max(2 * self._retries.get(trial.id, (0.0, 0.0))[1], _RETRY_S[0]), _RETRY_S[1])
        self._retries[trial.id] = time.monotonic() + wait_s, wait_s
        trial = replace(trial, decision=self.trials.get(trial.id, trial).decision)
        if not trial.folder.is_dir():
            self.trials.pop(trial.id, None)
        elif (error := work.exception()) is None:
            self._keep(trial)
        else:  # Not even the manifest could be written.
            cause = str(error) if isinstance(error, WalkwayError | OSError) else repr(error)
            self._keep(replace(trial, state="partial", bag_sha256="", error=cause))

    def _find(self, trial_id: str) -> Trial:
        if not trial_id:
            require(self.trials, "there is no trial yet")
            return next(reversed(self.trials.values()))
        return self.trials.get(trial_id) or self._study.find(trial_id)

    def _keep(self, trial: Trial) -> Trial:
        self.trials[trial.id] = trial
        if trial.id not in self._touched:
            self._touched.append(trial.id)
        self._tidy()
        return trial

    def _tidy(self) -> None:
        trials = sorted(self.trials.values(), key=lambda trial: (trial.state == "recording", trial.start_s))
        self.trials = {trial.id: trial for trial in trials}
        shown = {trial.id for trial in self.shown()}
        self.trials = {t.id: t for t in trials if t.id in shown or _lacks_parts(t) or not _is_merged(t)}


def _lacks_parts(trial: Trial) -> bool:
    return not all(part.collected for part in trial.parts)


def _is_merged(trial: Trial) -> bool:
    return bool(trial.bag_sha256) and trial.state in ("complete", "partial")


def _settings(text: str) -> dict[str, Any]:
    require(
        len(text) <= _MAX_SETTINGS, f"the settings are longer than the limit of {_MAX_SETTINGS} characters"
    )
    try:
        settings = json.loads(text or "{}")
    except (ValueError, RecursionError) as error:
        raise ConfigError("the settings are not valid JSON") from error
    require(isinstance(settings, dict), "the settings are not a JSON object")
    return dict(settings)
