"""Names of frames, topics and services. Bags need them too, so nothing of ROS is imported here."""

WORLD_FRAME = "walkway"

TF_STATIC = "/tf_static"
DIAGNOSTICS = "/diagnostics"
CLOCK = "/clock"
FUSED_SKELETONS = "/walkway/skeletons"
MERGED_POINTS = "/walkway/points"
MARKERS = "/walkway/markers"
CALIBRATION = "/walkway/calibration"
CLOCK_OFFSETS = "/walkway/clock_offsets"
CUE = "/walkway/cue"
PATIENT = "/walkway/patient"
EVENTS = "/walkway/gait/events"
STEPS = "/walkway/gait/steps"
SUMMARY = "/walkway/gait/summary"
PROTOCOL = "/walkway/gait/protocol"
PROVISIONAL_STEPS = "/walkway/gait/provisional_steps"
ANGLES = "/walkway/gait/angles"
VERDICT = "/walkway/gait/verdict"
RIG_CHECK = "/walkway/rig_check"

CALIBRATE = "/walkway/calibrate"


def link_frame(sensor: str) -> str:
    return f"{sensor}_link"


def optical_frame(sensor: str) -> str:
    return f"{sensor}_depth_optical_frame"


def marker_frame(marker_id: int) -> str:
    return f"marker_{marker_id}"


def skeletons(sensor: str) -> str:
    return f"/{sensor}/skeletons"


def sensor_model(sensor: str) -> str:
    return f"/{sensor}/sensor_model"


def points(sensor: str) -> str:
    return f"/{sensor}/points"


def image(sensor: str, kind: str) -> str:
    """`kind` is depth, color or body_index."""
    return f"/{sensor}/{kind}/image_raw"


def camera_info(sensor: str, kind: str) -> str:
    return f"/{sensor}/{kind}/camera_info"
