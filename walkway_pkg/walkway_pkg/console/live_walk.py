"""What the gait node says of the walk that is going on."""

from __future__ import annotations

import json
from collections import deque

import numpy as np

from core_pkg import messages, topics
from core_pkg.findings import Finding
from core_pkg.ros import qos
from core_pkg.ros.node import RigNode
from msgs_pkg.msg import Cue, GaitSummary, Step, Verdict
from walkway_pkg.console.footprints import Footprint, on_the_floor
from walkway_pkg.console.headline import FIGURES, Headline
from walkway_pkg.viewer.watch import Watch

_MOST_WAITING = 64  # Provisional steps, and verdicts.


class LiveWalk:
    """Other threads may read it."""

    def __init__(self, node: RigNode, watch: Watch) -> None:
        self._watch = watch
        self._provisional: deque[Footprint] = deque(maxlen=_MOST_WAITING)
        self._verdicts: deque[tuple[int, float, list[Finding]]] = deque(maxlen=_MOST_WAITING)
        node.listen(Step, topics.PROVISIONAL_STEPS, self._on_provisional_step, qos.RELIABLE)
        node.listen(Verdict, topics.VERDICT, self._on_verdict, qos.RELIABLE)
        node.listen(Cue, topics.CUE, self._on_cue, qos.RELIABLE)

    def footprints(self) -> list[Footprint]:
        settled = [_footprint(step, provisional=False) for step in self._watch.steps.copy()]
        frame = self._watch.frame
        return on_the_floor(settled, self._provisional.copy(), frame.stamp_s) if frame else settled

    def headline(self, patient_id: int) -> Headline:
        """Of the patient's latest pass, or else of anyone's. It has a verdict once that pass has ended."""
        summaries = self._watch.summaries
        summary = summaries.get(patient_id) if patient_id else next(reversed(summaries.values()), None)
        if summary is None:
            return Headline()
        found, end_s = _figures(summary), messages.seconds(summary.header.stamp)
        for person_id, stamp_s, findings in reversed(self._verdicts.copy()):
            if person_id == summary.person_id and stamp_s >= end_s:
                return found.judged(findings)
        return found

    def _on_provisional_step(self, step: Step) -> None:
        if np.isfinite([*step.position_m, step.heading_rad]).all():
            self._provisional.append(_footprint(step, provisional=True))

    def _on_verdict(self, verdict: Verdict) -> None:
        findings = [messages.to_finding(finding) for finding in verdict.findings]
        self._verdicts.append((verdict.person_id, messages.seconds(verdict.header.stamp), findings))

    def _on_cue(self, _: Cue) -> None:
        self._provisional.clear()
        self._verdicts.clear()


def _footprint(step: Step, *, provisional: bool) -> Footprint:
    x_m, y_m = map(float, step.position_m)
    time_s = messages.seconds(step.header.stamp)
    return Footprint(step.person_id, time_s, step.side, step.used, (x_m, y_m), step.heading_rad, provisional)


def _figures(summary: GaitSummary) -> Headline:
    """The intervals travel in the details, which another program's summary may lack."""
    try:
        return Headline.of(json.loads(summary.details_json)["summary"])
    except (ValueError, LookupError, TypeError, AttributeError):
        return Headline.of({name: getattr(summary, name) for name in (*FIGURES, "used_steps")})
