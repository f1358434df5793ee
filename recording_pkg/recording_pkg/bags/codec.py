"""Messages to and from bytes, by the standard definitions and ours. A bag's own are never run as code."""

from __future__ import annotations

import math
import struct
from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING, Any

from core_pkg.messages import MessageError, split_stamp
from core_pkg.resources import share_dir
from recording_pkg.bags.model import Topic

if TYPE_CHECKING:
    from rosbags.typesys.store import Typestore

SKELETONS = "msgs_pkg/msg/Skeletons"
CALIBRATION = "msgs_pkg/msg/Calibration"
CLOCK_OFFSETS = "msgs_pkg/msg/ClockOffsets"
CUE = "msgs_pkg/msg/Cue"
PATIENT = "msgs_pkg/msg/Patient"
EVENT = "msgs_pkg/msg/GaitEvent"
SENSOR_MODEL = "msgs_pkg/msg/SensorModel"
TRANSFORMS = "tf2_msgs/msg/TFMessage"
IMAGE = "sensor_msgs/msg/Image"
COMPRESSED_IMAGE = "sensor_msgs/msg/CompressedImage"
CAMERA_INFO = "sensor_msgs/msg/CameraInfo"
MARKERS = "visualization_msgs/msg/MarkerArray"

_CONTEXT_KINDS = (CALIBRATION, CLOCK_OFFSETS, CUE, PATIENT, EVENT, SENSOR_MODEL)
_STANDARD_CONTEXT = {
    "builtin_interfaces/msg/Time": "int32 sec\nuint32 nanosec",
    "std_msgs/msg/Header": "builtin_interfaces/Time stamp\nstring frame_id",
    "geometry_msgs/msg/Vector3": "float64 x\nfloat64 y\nfloat64 z",
    "geometry_msgs/msg/Quaternion": "float64 x\nfloat64 y\nfloat64 z\nfloat64 w",
    "geometry_msgs/msg/Transform": "Vector3 translation\nQuaternion rotation",
    "geometry_msgs/msg/TransformStamped": (
        "std_msgs/Header header\nstring child_frame_id\nTransform transform"
    ),
    TRANSFORMS: "geometry_msgs/TransformStamped[] transforms",
}


@cache
def store(release: str = "ros2_jazzy") -> Typestore:
    from rosbags.typesys import Stores, get_types_from_msg, get_typestore

    types = get_typestore(Stores(release))
    texts = {f"msgs_pkg/msg/{f.stem}": f.read_text("utf-8") for f in share_dir("msgs_pkg").glob("msg/*.msg")}
    if TRANSFORMS not in types.types:
        texts[TRANSFORMS] = _STANDARD_CONTEXT[TRANSFORMS]
    types.register({k: v for name, text in texts.items() for k, v in get_types_from_msg(text, name).items()})
    return types


@cache
def _context_store() -> Typestore:
    """What every bag of a lab needs decoded. The whole store takes longer to load than a walk to analyse."""
    from rosbags.typesys import Stores, get_types_from_msg, get_typestore

    types = get_typestore(Stores.EMPTY)
    ours = {kind: (share_dir("msgs_pkg") / "msg" / f"{kind.split('/')[-1]}.msg") for kind in _CONTEXT_KINDS}
    texts = _STANDARD_CONTEXT | {kind: file.read_text("utf-8") for kind, file in ours.items()}
    types.register({k: v for name, text in texts.items() for k, v in get_types_from_msg(text, name).items()})
    return types


def decode(topic: Topic, data: bytes) -> Any:
    """Raises MessageError."""
    from rosbags.serde import SerdeError

    for types in _stores(topic):
        read = types.deserialize_ros1 if topic.encoding == "ros1" else types.deserialize_cdr
        try:
            return read(data, topic.kind)
        except (SerdeError, struct.error, ValueError, IndexError, AssertionError):
            continue
    raise MessageError(f"not a valid {topic.kind}")


def _stores(topic: Topic) -> Iterator[Typestore]:
    """Those to try, in turn."""
    if topic.encoding == "ros1":
        yield store("ros1_noetic")
    elif topic.kind in _CONTEXT_KINDS or topic.kind == TRANSFORMS:
        yield _context_store()
    else:
        yield store()
        if topic.kind == MARKERS:
            yield store("ros2_foxy")  # Marker grew in Humble.


def stamp_s(data: bytes, encoding: str = "cdr") -> float:
    """The stamp of a message that starts with a header, without decoding the rest. NaN if it is invalid."""
    if len(data) < 12:
        return math.nan
    layout = "<II" if encoding == "ros1" else "<iI" if data[1] else ">iI"
    whole_s, rest_ns = struct.unpack_from(layout, data, 4)
    return float(whole_s + rest_ns * 1e-9) if rest_ns < 10**9 else math.nan


def make(kind: str, /, **fields: Any) -> Any:
    return store().types[kind](**fields)


def header(time_s: float, frame_id: str) -> Any:
    whole_s, rest_ns = split_stamp(time_s)
    stamp = make("builtin_interfaces/msg/Time", sec=whole_s, nanosec=rest_ns)
    return make("std_msgs/msg/Header", stamp=stamp, frame_id=frame_id)


def encode(kind: str, /, **fields: Any) -> bytes:
    return bytes(store().serialize_cdr(make(kind, **fields), kind, little_endian=True))
