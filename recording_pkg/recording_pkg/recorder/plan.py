"""Who records what, and the names by which recorders, the study node and its clients meet."""

from __future__ import annotations

import re
from dataclasses import dataclass

from core_pkg import topics
from core_pkg.rig import Rig
from core_pkg.schema import require
from recording_pkg.bags import codec
from recording_pkg.bags.model import Topic
from recording_pkg.study.trial import ID_PATTERN

CONTROL_HOST = "control"
MAX_TRIAL_S = 4 * 3600.0  # A trial that nobody stops ends here.
CUE_DELAY_S = 4.0  # Room for three low beeps, a second apart, before the high one.
LOW_DISK_BYTES = 2 * 10**9  # Room for about two minutes of one sensor's depth images.

STUDY = "/walkway/study/state"
START = "/walkway/study/start"
STOP = "/walkway/study/stop"
DECIDE = "/walkway/study/decide"
COLLECT = "/walkway/study/collect"
ORDERS = "/walkway/recording/orders"
# A recorder also writes its heartbeat into its files, where it shows when it was recording.
HEARTBEAT = Topic("/walkway/recording/recorders", "msgs_pkg/msg/RecorderState")
# And each setting of its PC's clock, as the offsets to its steady clock "before" and "after".
CLOCK_SET = Topic("/walkway/recording/clock_set", codec.CLOCK_OFFSETS, latched=True)

# Every host records these, so that its part can be analysed without any other.
SHARED = (
    Topic(topics.TF_STATIC, codec.TRANSFORMS, latched=True),
    Topic(topics.CALIBRATION, codec.CALIBRATION, latched=True),
    Topic(topics.CLOCK_OFFSETS, codec.CLOCK_OFFSETS, latched=True),
    Topic(topics.PATIENT, codec.PATIENT, latched=True),
    Topic(topics.CUE, codec.CUE, latched=True),
)
_CONTROL = (
    Topic(topics.FUSED_SKELETONS, codec.SKELETONS),
    Topic(topics.EVENTS, codec.EVENT),
    Topic(topics.STEPS, "msgs_pkg/msg/Step"),
    Topic(topics.SUMMARY, "msgs_pkg/msg/GaitSummary"),
    Topic(topics.PROTOCOL, "msgs_pkg/msg/ProtocolResult"),
    Topic(topics.VERDICT, "msgs_pkg/msg/Verdict"),
    Topic(topics.DIAGNOSTICS, "diagnostic_msgs/msg/DiagnosticArray"),
)


@dataclass(frozen=True)
class Order:
    """An interval to record, on the control PC's clock."""

    trial_id: str
    start_s: float
    stop_s: float | None = None

    def __post_init__(self) -> None:
        check_trial_id(self.trial_id)
        require(0 <= self.start_s <= self.end_s < 2**32, "an order's times are impossible")

    @property
    def end_s(self) -> float:
        return self.start_s + MAX_TRIAL_S if self.stop_s is None else self.stop_s


def check_trial_id(trial_id: str) -> str:
    require(re.fullmatch(ID_PATTERN, trial_id), "not a trial's id")
    return trial_id


def is_segment(name: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{4,6}\.mcap", name))


def hosts(rig: Rig) -> dict[str, tuple[str, ...]]:
    """Each host that has a recorder, with its sensors. The control PC comes first."""
    names = dict.fromkeys([CONTROL_HOST, *(sensor.host for sensor in rig.sensors)])
    return {host: tuple(sensor.name for sensor in rig.sensors if sensor.host == host) for host in names}


def node_name(host: str) -> str:
    return "recorder_" + re.sub(r"[^a-z0-9]", lambda found: f"_{ord(found[0]):x}", host)


def service(host: str, verb: str) -> str:
    return f"/walkway/recording/{node_name(host)}/{verb}"


def recorded_topics(rig: Rig, host: str) -> list[Topic]:
    recorded = [*SHARED, *(_CONTROL if host == CONTROL_HOST else ())]
    for sensor in hosts(rig)[host]:
        recorded.append(Topic(topics.skeletons(sensor), codec.SKELETONS))
        recorded.append(Topic(topics.sensor_model(sensor), codec.SENSOR_MODEL, latched=True))
        depth = rig.recorder.depth or sensor == rig.gait.depth_sensor.lower()
        for kind in ["depth", "body_index"] * depth + ["color"] * rig.recorder.color:
            recorded.append(Topic(topics.image(sensor, kind), codec.IMAGE))
            recorded.append(Topic(topics.camera_info(sensor, kind), codec.CAMERA_INFO))
    return recorded
