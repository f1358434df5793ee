"""Gait updates as ROS messages."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import Any

from core_pkg import topics
from core_pkg.findings import Finding, verdict_of
from core_pkg.recording import Event
from core_pkg.ros import convert, qos
from core_pkg.ros.node import RigNode
from gait_pkg.live.passes import PassUpdate, ProvisionalStep, Update
from gait_pkg.outcome import Outcome
from gait_pkg.result_file import plain
from gait_pkg.results import Step
from gait_pkg.summary import HEADLINES
from msgs_pkg import msg

_SUMMARY_FIELDS = ("speed_m_s", "cadence_steps_min", *HEADLINES)
_STEP_FIELDS = frozenset(msg.Step.get_fields_and_field_types())


class GaitPublisher:
    def __init__(self, node: RigNode) -> None:
        self._events = node.create_publisher(msg.GaitEvent, topics.EVENTS, qos.RELIABLE)
        self._steps = node.create_publisher(msg.Step, topics.STEPS, qos.RELIABLE)
        self._provisional_steps = node.create_publisher(msg.Step, topics.PROVISIONAL_STEPS, qos.RELIABLE)
        self._tests = node.create_publisher(msg.ProtocolResult, topics.PROTOCOL, qos.RELIABLE)
        self._summaries = node.create_publisher(msg.GaitSummary, topics.SUMMARY, qos.RELIABLE)
        self._verdicts = node.create_publisher(msg.Verdict, topics.VERDICT, qos.RELIABLE)

    def publish(self, person_id: int, update: Update, details: Mapping[str, Any] | None = None) -> None:
        """`details` join a pass's summary in its JSON."""
        if isinstance(update, Event):
            header = convert.header(update.time_s)
            self._events.publish(
                msg.GaitEvent(header=header, person_id=person_id, side=update.side, kind=update.kind)
            )
        elif isinstance(update, ProvisionalStep):
            self._provisional_steps.publish(_step(person_id, update.step))
        elif isinstance(update, Step):
            self._steps.publish(_step(person_id, update))
        else:
            self._summaries.publish(_summary(person_id, update, details or {}))

    def publish_verdict(self, person_id: int, stamp_s: float, findings: Sequence[Finding]) -> None:
        message = msg.Verdict(header=convert.header(stamp_s), person_id=person_id)
        message.verdict = str(verdict_of(findings))
        message.findings = [convert.finding(finding) for finding in findings]
        self._verdicts.publish(message)

    def publish_test(self, person_id: int, outcome: Outcome) -> None:
        header, text = convert.header(outcome.start_s + outcome.time_s), json.dumps(plain(outcome))
        self._tests.publish(
            msg.ProtocolResult(header=header, person_id=person_id, protocol=outcome.name, result_json=text)
        )


def _step(person_id: int, step: Step) -> msg.Step:
    fields = {name: value for name, value in vars(step).items() if name in _STEP_FIELDS}
    fields["reason"] = str(step.reason)
    return msg.Step(header=convert.header(step.time_s), person_id=person_id, used=step.used, **fields)


def _summary(person_id: int, update: PassUpdate, details: Mapping[str, Any]) -> msg.GaitSummary:
    summary = update.so_far.summary
    return msg.GaitSummary(
        header=convert.header(update.so_far.end_s),
        person_id=person_id,
        pass_index=update.index,
        complete=update.complete,
        used_steps=summary["used_steps"],
        details_json=json.dumps(plain({"summary": summary, **details})),
        **{name: float(summary[name]) for name in _SUMMARY_FIELDS},
    )
