"""The live check: skeletons in, /walkway/rig_check out.

It is part of the calibration node. While a bag stands in for that node, it runs as a node of its own.
"""

from __future__ import annotations

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from functools import partial

from diagnostic_msgs.msg import DiagnosticStatus

from calibration_pkg.check.live import RecentFrames, Standing
from core_pkg import topics
from core_pkg.calibration import Calibration
from core_pkg.ros import convert, qos
from core_pkg.ros.frames import listen_to_frames
from core_pkg.ros.geometry import Geometry
from core_pkg.ros.node import RigNode, run
from core_pkg.skeletons import Frame
from msgs_pkg.msg import RigCheck

_PERIOD_S = 1.0


class LiveCheck:
    def __init__(self, node: RigNode) -> None:
        self._node, self._geometry = node, Geometry(node)
        self._sensors = [sensor.name for sensor in node.rig.sensors]
        self._frames = RecentFrames(self._sensors)
        self._calibration: Calibration | None = None
        self._standing = Standing()
        self._worker = ThreadPoolExecutor(1)  # Searching a large rig would hold up the node's other work.
        self._job: Future[Standing] | None = None
        self._publisher = node.create_publisher(RigCheck, topics.RIG_CHECK, qos.LATCHED)
        self._publish()
        if len(self._sensors) > 1:
            for name in self._sensors:
                listen_to_frames(node, topics.skeletons(name), partial(self._on_skeletons, name))
            node.every(_PERIOD_S, self._review)

    def correction_for(self, calibration: Calibration | None) -> Calibration | None:
        """The correction on offer, unless it was found against an older calibration."""
        same = calibration and self._calibration and calibration.to_yaml() == self._calibration.to_yaml()
        return self._standing.correction if same else None

    def status(self) -> DiagnosticStatus:
        checked = {name.lower() for name in self._standing.checked}
        unchecked = [name for name in self._sensors if name not in checked]
        values = {"unchecked": ", ".join(unchecked)}
        if findings := self._standing.findings:
            return convert.status("rig_check", convert.ERROR, "; ".join(f.message for f in findings), values)
        text = "the sensors agree" if checked else "nobody has walked through two views yet"
        return convert.status("rig_check", convert.OK, text, values)

    def close(self) -> None:
        self._worker.shutdown(wait=False, cancel_futures=True)

    def _on_skeletons(self, sensor: str, frame: Frame, frame_id: str) -> None:
        if frame_id == topics.optical_frame(sensor):
            stamp_s = frame.stamp_s + self._geometry.host_offsets_s.get(sensor, 0.0)
            self._frames.add(sensor, replace(frame, stamp_s=stamp_s, floor=None))

    def _review(self) -> None:
        if self._geometry.calibration != self._calibration:
            if self._calibration:  # The frames from before a calibration may be from before a move.
                self._frames = RecentFrames(self._sensors)
            self._calibration, self._job = self._geometry.calibration, None
            self._accept(Standing())
        if self._job and self._job.done():
            job, self._job = self._job, None
            self._accept(job.result())
        if self._calibration and self._frames.has_news and not self._job:
            self._job = self._worker.submit(self._standing.after, self._frames.take(), self._calibration)

    def _accept(self, standing: Standing) -> None:
        old, self._standing = self._standing, standing
        told = {(finding.code, finding.sensor) for finding in old.findings}
        for finding in standing.findings:
            if (finding.code, finding.sensor) not in told:
                self._node.get_logger().warning(f"{finding.message}. {finding.advice}")
        if old.findings and not standing.findings and standing.checked:
            self._node.get_logger().info("the sensors agree with the calibration again")
        if (standing.findings, standing.correction) != (old.findings, old.correction):
            self._publish()

    def _publish(self) -> None:
        correction = self._standing.correction
        self._publisher.publish(
            RigCheck(
                header=convert.header(self._node.now_s()),
                findings=[convert.finding(finding) for finding in self._standing.findings],
                corrected_yaml=correction.to_yaml() if correction else "",
            )
        )


class RigCheckNode(RigNode):
    def __init__(self) -> None:
        super().__init__("rig_check")
        self._check = LiveCheck(self)

    def statuses(self) -> list[DiagnosticStatus]:
        return [self._check.status()]

    def close(self) -> None:
        self._check.close()


def main() -> None:
    run(RigCheckNode)


if __name__ == "__main__":
    main()
