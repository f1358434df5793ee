"""Which sensors live fusion had to go on without. The fusion node tells, and the gait node listens.

The recorder keeps a late frame and fusion cannot wait for it, so live and offline figures then differ.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence

from core_pkg import messages
from core_pkg.findings import Finding
from core_pkg.ros import convert, qos
from core_pkg.ros.codes import LIVE_PROVISIONAL
from core_pkg.ros.node import RigNode
from msgs_pkg.msg import Verdict

_TOPIC = "/walkway/recording/left_out"
_REPEAT_S = 0.5  # While the same sensors stay away.
_REACH_S = 1.5  # A step's figures rest on frames up to about this far from it.
_REMEMBERED = 4096  # Half an hour of one silent sensor.


class LeftOutTeller:
    def __init__(self, node: RigNode) -> None:
        self._publisher = node.create_publisher(Verdict, _TOPIC, qos.RELIABLE)
        self._told: Sequence[str] = ()
        self._told_s = -math.inf

    def tell(self, stamp_s: float, sensors: Sequence[str]) -> None:
        """Somebody was fused at this stamp without these sensors."""
        if not sensors or (sensors == self._told and abs(stamp_s - self._told_s) < _REPEAT_S):
            return
        self._told, self._told_s = sensors, stamp_s
        findings = [convert.finding(_finding(sensor)) for sensor in sensors]
        self._publisher.publish(Verdict(header=convert.header(stamp_s), findings=findings))


class LeftOutListener:
    def __init__(self, node: RigNode) -> None:
        self._heard: deque[tuple[float, Finding]] = deque(maxlen=_REMEMBERED)
        node.listen(Verdict, _TOPIC, self._on_message, qos.RELIABLE)

    def findings(self, start_s: float, end_s: float) -> list[Finding]:
        """One for each sensor that was left out of this stretch of walking."""
        near = [found for at_s, found in self._heard if start_s - _REACH_S <= at_s <= end_s + _REACH_S]
        return list(dict.fromkeys(near))

    def _on_message(self, message: Verdict) -> None:
        stamp_s = messages.seconds(message.header.stamp)
        self._heard.extend((stamp_s, messages.to_finding(found)) for found in message.findings)


def _finding(sensor: str) -> Finding:
    text = f"the live figures are provisional: frames of {sensor} came late or not at all, and were left out"
    return LIVE_PROVISIONAL.found(text, sensor=sensor)
