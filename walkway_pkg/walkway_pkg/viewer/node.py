"""The viewer node: markers and the merged cloud. Both are made only while somebody subscribes."""

from __future__ import annotations

import time
from functools import partial

import numpy as np
from sensor_msgs.msg import PointCloud2
from visualization_msgs.msg import Marker, MarkerArray

from core_pkg import messages, topics
from core_pkg.arrays import Floats
from core_pkg.ros import convert, qos
from core_pkg.ros.geometry import Geometry
from core_pkg.ros.node import RigNode, run
from core_pkg.ros.sensor_models import follow_models
from kinect_driver_pkg.settings import planned_models
from walkway_pkg.coverage import views_of
from walkway_pkg.viewer import markers
from walkway_pkg.viewer.watch import Watch

_MARKER_RATE_HZ, _CLOUD_RATE_HZ = 15.0, 5.0
_STALE_S = 2.0


class ViewerNode(RigNode):
    def __init__(self) -> None:
        super().__init__("viewer")
        self._room = markers.walkway(self.rig.walkway)
        self._watch, self._geometry = Watch(self), Geometry(self)
        self._models = planned_models(self.rig)
        follow_models(self, self._models)
        self._drawn_for: object = None
        self._clouds: dict[str, tuple[float, Floats]] = {}
        self._cloud_inputs: list[object] = []
        self._markers = self.create_publisher(MarkerArray, topics.MARKERS, qos.IMAGES)
        self._merged = self.create_publisher(PointCloud2, topics.MERGED_POINTS, qos.IMAGES)
        self.every(1 / _MARKER_RATE_HZ, self._publish_markers)
        self.every(1 / _CLOUD_RATE_HZ, self._publish_cloud)

    def _publish_markers(self) -> None:
        if self._markers.get_subscription_count():
            walk = markers.skeletons(self._watch.people()) + markers.footprints(self._watch.steps)
            figures = markers.figures(self._watch.summaries.values(), self.rig.walkway)
            self._markers.publish(MarkerArray(markers=[*self._room_markers(), *walk, *figures]))

    def _room_markers(self) -> list[Marker]:
        calibration, models = self._geometry.calibration, dict(self._models)
        if calibration and (calibration, models) != self._drawn_for:
            self._drawn_for = calibration, models
            views = views_of(self.rig, calibration, models)
            self._room = markers.walkway(self.rig.walkway) + markers.sensors(views)
        return self._room

    def _publish_cloud(self) -> None:
        self._follow_clouds(self._merged.get_subscription_count() > 0)
        fresh_m = [cloud_m for at_s, cloud_m in self._clouds.values() if time.monotonic() - at_s < _STALE_S]
        if self._cloud_inputs:
            merged_m = np.concatenate([np.empty((0, 3)), *fresh_m])
            self._merged.publish(convert.cloud(merged_m, convert.header(self.now_s())))

    def _follow_clouds(self, wanted: bool) -> None:
        """A driver computes points for as long as we subscribe."""
        if wanted and not self._cloud_inputs:
            self._cloud_inputs = [
                self.listen(PointCloud2, topics.points(s.name), partial(self._on_cloud, s.name), qos.SENSOR)
                for s in self.rig.sensors
            ]
        while not wanted and self._cloud_inputs:
            self.destroy_subscription(self._cloud_inputs.pop())

    def _on_cloud(self, sensor: str, message: PointCloud2) -> None:
        if pose := self._geometry.poses.get(sensor):
            self._clouds[sensor] = time.monotonic(), pose.apply(messages.to_points(message))


def main() -> None:
    run(ViewerNode)


if __name__ == "__main__":
    main()
