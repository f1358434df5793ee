"""The gait node: fused skeletons or one sensor's depth in; events, steps, passes and walk tests out."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace

from diagnostic_msgs.msg import DiagnosticStatus
from sensor_msgs.msg import CameraInfo, Image

from core_pkg import messages, topics
from core_pkg.camera import Intrinsics
from core_pkg.findings import Finding
from core_pkg.ground import ground_of
from core_pkg.ros import convert, qos
from core_pkg.ros.frames import listen_to_frames
from core_pkg.ros.geometry import Geometry
from core_pkg.ros.left_out import LeftOutListener
from core_pkg.ros.node import RigNode, run
from core_pkg.ros.stream_checks import listen_to_checks
from core_pkg.skeletons import Frame
from gait_pkg.analysis import assess
from gait_pkg.legs import legs_of
from gait_pkg.live.angle_topic import AngleTopic
from gait_pkg.live.depth import LiveDepthGait
from gait_pkg.live.passes import PassUpdate, Update
from gait_pkg.live.publishing import GaitPublisher
from gait_pkg.live.running_protocol import LiveTest
from gait_pkg.live.walkers import LiveGait, Walker
from gait_pkg.posture import pass_posture
from gait_pkg.protocols import is_surveyed, load_test
from gait_pkg.setting import Setting
from msgs_pkg.msg import Cue, Patient, RigCheck

SILENCE_S = 3.0  # Without frames for this long, what is pending is given out.
TEST_EVERY_S = 0.2
GIVE_WAY_S = 0.003  # Long enough for a fused frame to reach its other listeners.


class GaitNode(RigNode):
    def __init__(self) -> None:
        super().__init__("gait")
        self._heard_s = -math.inf
        source = _Depth if self.rig.gait.depth_sensor else _Skeletons
        self._source = source(self, GaitPublisher(self), Geometry(self))
        self.every(0.5, self._finish_if_silent)

    def heard(self) -> None:
        self._heard_s = time.monotonic()

    def statuses(self) -> list[DiagnosticStatus]:
        if self._is_silent():
            return [convert.status("gait", convert.WARN, f"no {self._source.needs}")]
        return [convert.status("gait", convert.OK, "analysing")]

    def _is_silent(self) -> bool:
        return time.monotonic() - self._heard_s > SILENCE_S

    def _finish_if_silent(self) -> None:
        if self._is_silent():
            self._source.finish()


class _Skeletons:
    needs = "fused skeletons"

    def __init__(self, node: GaitNode, publisher: GaitPublisher, geometry: Geometry) -> None:
        self._node, self._publisher, self._geometry, self._settings = node, publisher, geometry, node.rig.gait
        self._gait = LiveGait(Setting(self._settings.detector, ground_of(self._settings.ground)))
        self._patient_id, self._tested_s = 0, -math.inf
        self._idle_since_s = math.inf
        self._test: LiveTest | None = None
        self._rig_findings: list[Finding] = []
        self._angles = AngleTopic(node)
        self._left_out = LeftOutListener(node)
        if self._settings.protocol:  # A fault in the rig file shows now, and not with the patient waiting.
            load_test(self._settings.protocol, self._settings.protocol_settings)
        listen_to_frames(node, topics.FUSED_SKELETONS, self._on_skeletons)
        listen_to_checks(node, self._gait.hear)
        node.listen(Patient, topics.PATIENT, self._on_patient, qos.LATCHED)
        node.listen(Cue, topics.CUE, self._on_cue, qos.RELIABLE)
        node.listen(RigCheck, topics.RIG_CHECK, self._on_rig_check, qos.LATCHED)

    def finish(self) -> None:
        self._run_test()
        self._publish(self._gait.finish())
        self._angles.update([])

    def _on_skeletons(self, frame: Frame, frame_id: str) -> None:
        if frame_id != topics.WORLD_FRAME:
            raise messages.MessageError(f"skeletons in the unknown frame `{frame_id}`")
        self._node.heard()
        self._give_way()
        self._publish(self._gait.push(frame))
        self._angles.update(self._wanted(self._gait.walkers.values()))
        if abs(frame.stamp_s - self._tested_s) >= TEST_EVERY_S:
            self._tested_s = frame.stamp_s
            self._run_test()
        self._idle_since_s = time.monotonic()

    def _give_way(self) -> None:
        """On few cores, our work would hold up a display of the same frame. With a backlog, we hurry."""
        if time.monotonic() - self._idle_since_s > GIVE_WAY_S:
            time.sleep(GIVE_WAY_S)

    def _on_patient(self, message: Patient) -> None:
        self._patient_id = message.id

    def _on_rig_check(self, message: RigCheck) -> None:
        self._rig_findings = [messages.to_finding(finding) for finding in message.findings]

    def _on_cue(self, message: Cue) -> None:
        cue, self._test = messages.to_cue(message), None
        if not cue.protocol:
            cue = replace(cue, protocol=self._settings.protocol, settings=self._settings.protocol_settings)
        self._test = LiveTest(cue) if cue.protocol else None

    def _wanted(self, walkers: Iterable[Walker]) -> list[Walker]:
        """The choice holds while that person is among them. Afterwards the id means nobody."""
        everyone = list(walkers)
        return [walker for walker in everyone if walker.id == self._patient_id] or everyone

    def _run_test(self) -> None:
        walkers, surveyed = self._wanted(self._gait.walkers.values()), is_surveyed(self._geometry.calibration)
        if self._test and (finished := self._test.finisher(walkers, surveyed=surveyed)):
            self._publisher.publish_test(finished[0].id, finished[1])
            self._test = None

    def _publish(self, updates: Sequence[tuple[Walker, Update]]) -> None:
        wanted = self._wanted([*self._gait.walkers.values(), *(walker for walker, _ in updates)])
        for walker, update in updates:
            if walker in wanted:
                self._publisher.publish(walker.id, update, _posture(walker, update))
                if isinstance(update, PassUpdate) and update.complete:
                    self._publish_verdict(walker, update.so_far.start_s, update.so_far.end_s)

    def _publish_verdict(self, walker: Walker, start_s: float, end_s: float) -> None:
        _, gait = assess(walker.track(), walker.setting)
        findings = [*self._rig_findings, *self._left_out.findings(start_s, end_s), *gait.findings]
        self._publisher.publish_verdict(walker.id, end_s, findings)


def _posture(walker: Walker, update: Update) -> dict[str, object]:
    if not isinstance(update, PassUpdate) or not update.complete or walker.setting.flat:
        return {}
    track = legs_of(walker.track(walker.seen_s - update.so_far.start_s + 2), walker.setting).track
    return {"posture": pass_posture(track, update.so_far, update.index, update.first_heading_rad)}


class _Depth:
    needs = "depth images"

    def __init__(self, node: GaitNode, publisher: GaitPublisher, geometry: Geometry) -> None:
        self._node, self._publisher, self._geometry = node, publisher, geometry
        self._sensor = node.rig.gait.depth_sensor.lower()
        self._gait = LiveDepthGait(node.rig.gait.detector)
        self._camera: Intrinsics | None = None
        node.listen(CameraInfo, topics.camera_info(self._sensor, "depth"), self._on_camera, qos.SENSOR)
        node.listen(Image, topics.image(self._sensor, "depth"), self._on_image, qos.IMAGES)

    def finish(self) -> None:
        for person_id, update in self._gait.finish():
            self._publisher.publish(person_id, update)

    def _on_camera(self, message: CameraInfo) -> None:
        self._camera = messages.to_intrinsics(message)

    def _on_image(self, message: Image) -> None:
        if self._camera is None:
            return
        if (message.height, message.width) != (self._camera.height, self._camera.width):
            raise messages.MessageError("a depth image's size differs from its camera info")
        self._node.heard()
        stamp_s = messages.seconds(message.header.stamp) + self._geometry.offset_s(self._sensor)
        pose = self._geometry.poses.get(self._sensor)
        for person_id, update in self._gait.push(stamp_s, messages.to_image(message), self._camera, pose):
            self._publisher.publish(person_id, update)


def main() -> None:
    run(GaitNode)


if __name__ == "__main__":
    main()
