"""The calibration node: it calibrates on request, keeps the file, publishes it, and checks it."""

from __future__ import annotations

import math
import time
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any, TypeVar

from diagnostic_msgs.msg import DiagnosticStatus
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future
from tf2_msgs.msg import TFMessage

from calibration_pkg.check.node import LiveCheck
from calibration_pkg.markers.calibrate import calibrate
from calibration_pkg.snapshots import Snapshots
from calibration_pkg.walker import calibrate_from_walks, clocks_from_walks
from calibration_pkg.walker.trails import LONGEST_S
from calibration_pkg.watching import Watch
from core_pkg import schema, topics
from core_pkg.calibration import Calibration
from core_pkg.errors import CalibrationError, InputError, WalkwayError
from core_pkg.recording import Recording
from core_pkg.ros import convert, qos
from core_pkg.ros.node import RigNode, run
from msgs_pkg.msg import Calibration as CalibrationMessage
from msgs_pkg.srv import Calibrate

T = TypeVar("T")
_IMAGE_WAIT_S = 20.0
_WALK_S = 30.0
_LOOSE_MM = {"markers": 25.0, "walker": 70.0}  # Joints are far less exact than corners.


class CalibrationNode(RigNode):
    """A method is a coroutine from the request to a Calibration, so the node keeps spinning meanwhile."""

    def __init__(self) -> None:
        super().__init__("calibration")
        self._methods: dict[str, Callable[[Any], Awaitable[Calibration]]] = {
            "markers": self._from_markers,
            "walker": self._from_walker,
            "clocks": self._clocks_from_walker,
            "adopt": self._from_the_check,
        }
        self._path = self.rig.resolve(self.rig.calibration)
        self._calibration: Calibration | None = None
        self._running, self._failure = "", ""
        self._worker = ThreadPoolExecutor(1)
        self._transforms = self.create_publisher(TFMessage, topics.TF_STATIC, qos.LATCHED)
        self._texts = self.create_publisher(CalibrationMessage, topics.CALIBRATION, qos.LATCHED)
        self._check = LiveCheck(self)
        self._load()
        self.create_service(Calibrate, topics.CALIBRATE, self._serve, callback_group=ReentrantCallbackGroup())

    def statuses(self) -> list[DiagnosticStatus]:
        placed = self._calibration.sensors if self._calibration else {}
        values = {
            f"{name}.residual_mm": p.residual_mm for name, p in placed.items() if p.residual_mm is not None
        }
        made = (
            {"method": self._calibration.method, "created": self._calibration.created}
            if self._calibration
            else {}
        )
        own = convert.status("calibration", *self._health(), {"file": self._path, **made, **values})
        return [own, self._check.status()]

    def close(self) -> None:
        self._check.close()
        self._worker.shutdown(wait=False, cancel_futures=True)

    def _health(self) -> tuple[bytes, str]:
        if self._running:
            return convert.WARN, f"calibrating ({self._running})"
        if (calibration := self._calibration) is None:
            return (convert.ERROR, self._failure) if self._failure else (convert.WARN, "not calibrated")
        if self._failure:
            return convert.WARN, self._failure
        if missing := [sensor.name for sensor in self.rig.sensors if calibration.find(sensor.name) is None]:
            return convert.WARN, f"not calibrated: {', '.join(missing)}"
        limit_mm = _LOOSE_MM.get(calibration.method, _LOOSE_MM["markers"])
        if loose := [name for name, p in calibration.sensors.items() if (p.residual_mm or 0) > limit_mm]:
            return convert.WARN, f"residual above {limit_mm:g} mm: {', '.join(loose)}"
        return convert.OK, "calibrated"

    def _load(self) -> None:
        if self._path.exists():
            try:
                self._adopt(Calibration.load(self._path))
            except InputError as error:
                self._failure = str(error)
                self.get_logger().error(self._failure)

    def _adopt(self, calibration: Calibration) -> None:
        self._calibration, self._failure, now_s = calibration, "", self.now_s()
        self._texts.publish(CalibrationMessage(header=convert.header(now_s), yaml=calibration.to_yaml()))
        self._transforms.publish(convert.static_transforms(calibration, now_s))

    async def _serve(self, request: Any, response: Any) -> Any:
        method = request.method.strip().lower() or "markers"
        if self._running:
            response.message = "a calibration is already running"
        elif method not in self._methods:
            response.message = f"no method `{method[:40]}`; {schema.suggest(method, self._methods)}"
        else:
            await self._attempt(method, request, response)
        return response

    async def _attempt(self, method: str, request: Any, response: Any) -> None:
        self._running = method
        self.publish_statuses()
        try:
            calibration = await self._methods[method](request)
            calibration.save(self._path)
            self._adopt(calibration)
            response.success, response.sensors = True, list(calibration.sensors)
            residuals_mm = (placement.residual_mm for placement in calibration.sensors.values())
            response.residuals_mm = [math.nan if mm is None else mm for mm in residuals_mm]
            response.message = "\n".join([f"saved {self._path}", *calibration.notes])
        except Exception as error:  # A plugin may raise anything, and the caller must still get an answer.
            cause = error if isinstance(error, WalkwayError) else repr(error)
            outcome = ". The old calibration stays" if self._calibration else ""
            response.message = self._failure = f"{cause}{outcome}"
            self.get_logger().error(self._failure)
        self._running = ""
        self.publish_statuses()

    async def _from_markers(self, request: Any) -> Calibration:
        wait_s = min(request.duration_s, 600.0) if request.duration_s > 0 else _IMAGE_WAIT_S
        snapshots = Snapshots(self)
        await self._until(snapshots.complete, wait_s)
        snapshots.close()
        if silent := snapshots.silent():
            raise CalibrationError(f"no images within {wait_s:g} s from {', '.join(silent)}")
        return self._with_old_clocks(
            await self._compute(lambda: calibrate(snapshots.captures(), self.rig.markers))
        )

    async def _from_walker(self, request: Any) -> Calibration:
        recording = await self._watch(request.duration_s)
        return await self._compute(lambda: calibrate_from_walks([recording]))

    async def _clocks_from_walker(self, request: Any) -> Calibration:
        if (known := self._calibration) is None:
            raise CalibrationError("there are no poses to keep; calibrate from markers or the walker first")
        recording = await self._watch(request.duration_s)
        return await self._compute(lambda: clocks_from_walks([recording], known))

    async def _from_the_check(self, _: Any) -> Calibration:
        if (correction := self._check.correction_for(self._calibration)) is None:
            raise CalibrationError("there is no correction to adopt; walk the whole walkway, or calibrate")
        return correction

    async def _watch(self, duration_s: float) -> Recording:
        watch = Watch(self)
        await self._until(watch.started, _IMAGE_WAIT_S)
        if not (silent := watch.silent()):
            await self._until(lambda: False, min(duration_s, LONGEST_S) if duration_s > 0 else _WALK_S)
        recording = watch.finish()
        if silent:
            raise CalibrationError(f"no skeletons within {_IMAGE_WAIT_S:g} s from {', '.join(silent)}")
        return recording

    def _with_old_clocks(self, calibration: Calibration) -> Calibration:
        """Markers say nothing about time."""
        sensors = dict(calibration.sensors)
        for name, new in calibration.sensors.items():
            if self._calibration and (old := self._calibration.find(name)):
                sensors[name] = replace(new, clock_offset_s=old.clock_offset_s, clock_sd_ms=old.clock_sd_ms)
        return replace(calibration, sensors=sensors)

    async def _compute(self, work: Callable[[], T]) -> T:
        job = self._worker.submit(work)
        await self._until(job.done)
        return job.result()

    async def _until(self, condition: Callable[[], bool], timeout_s: float = math.inf) -> None:
        deadline_s, over = time.monotonic() + timeout_s, Future(executor=self.executor)

        def check() -> None:
            if not over.done() and (time.monotonic() > deadline_s or condition()):
                over.set_result(None)

        timer = self.every(0.05, check)
        await over
        self.destroy_timer(timer)


def main() -> None:
    run(CalibrationNode)


if __name__ == "__main__":
    main()
