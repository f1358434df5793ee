"""Depth images in a bag, from our driver or any other. They are decoded only when asked for."""

from __future__ import annotations

import io
import re
from array import array
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from core_pkg.arrays import Floats, Ints
from core_pkg.camera import DepthVideo, Intrinsics
from core_pkg.messages import MessageError, to_image, to_intrinsics
from recording_pkg.bags import codec
from recording_pkg.bags.bag import Bag
from recording_pkg.bags.model import Topic
from recording_pkg.bags.stamps import HostClocks, trusted

_ENCODINGS = ("16UC1", "mono16", "32FC1")
_RESAMPLED = re.compile(r"_to_|aligned|registered|/q?hd/")
_MAX_PIXELS = 2**24


def may_be_depth(topic: Topic) -> bool:
    """Infrared images have the same encodings, so the name must say it."""
    named = "depth" in topic.name.lower() and not re.search(r"[/_](ir|infra\w*|confidence)\b", topic.name)
    return named and topic.kind in (codec.IMAGE, codec.COMPRESSED_IMAGE) and "_to_depth" not in topic.name


def camera_name(topic_name: str) -> str:
    """The namespace before the part that says what the topic holds."""
    spaces = re.split(r"/(?:\w*depth\w*|sd|q?hd)(?=/|$)|/[^/]*$", topic_name, maxsplit=1)[0]
    return spaces.strip("/").replace("/", "_") or "camera"


def preference(topic_name: str) -> tuple[bool, int, str]:
    """Of one camera's depth topics, the least processed comes first."""
    return bool(_RESAMPLED.search(topic_name)), len(topic_name), topic_name


def find_lens(topic_name: str, infos: Mapping[str, Intrinsics]) -> Intrinsics | None:
    space = re.sub(r"/compressed(Depth)?$", "", topic_name).rpartition("/")[0]
    return infos.get(f"{space}/camera_info")


def read_lens(topic: Topic, data: bytes) -> Intrinsics:
    return to_intrinsics(codec.decode(topic, data))


class DepthTopic:
    def __init__(self, name: str) -> None:
        self.name, self.frame_id, self.shape = name, "", (0, 0)
        self._stamps_s, self._arrivals_s = array("d"), array("d")

    def add(self, topic: Topic, arrival_s: float, data: bytes) -> None:
        self._stamps_s.append(codec.stamp_s(data, topic.encoding))
        self._arrivals_s.append(arrival_s)
        if not any(self.shape):
            with suppress(MessageError):
                message = codec.decode(topic, data)
                self.shape, self.frame_id = _pixels(message).shape, message.header.frame_id.lstrip("/")

    def video(
        self, path: Path, sensor: str, lens: Intrinsics, clocks: HostClocks, origin_s: float
    ) -> tuple[DepthVideo, int]:
        """The images whose stamps can be trusted, and the number of the others."""
        arrivals_s = np.array(self._arrivals_s)
        stamps_s = np.array(self._stamps_s) + clocks.offsets_s(sensor, arrivals_s)
        kept = trusted(stamps_s, arrivals_s)
        kept_s = np.full(len(stamps_s), np.nan)
        kept_s[kept] = stamps_s[kept] + origin_s
        return DepthVideo(sensor, lens, _Frames(path, self.name, kept_s, self.shape)), len(stamps_s) - len(
            kept
        )


class _Frames:
    """A class rather than a closure, so that a recording can be sent to another process."""

    def __init__(self, path: Path, name: str, stamps_s: Floats, shape: tuple[int, int]) -> None:
        self._path, self._name, self._stamps_s, self._shape = path, name, stamps_s, shape

    def __call__(self) -> Iterator[tuple[float, Ints]]:
        images = (m for m in Bag(self._path).messages() if m[0].name == self._name and may_be_depth(m[0]))
        for stamp_s, (topic, _, data) in zip(self._stamps_s, images, strict=False):
            with suppress(MessageError):
                if (
                    np.isfinite(stamp_s)
                    and (pixels := _pixels(codec.decode(topic, data))).shape == self._shape
                ):
                    yield float(stamp_s), pixels


def _pixels(message: Any) -> Ints:
    if hasattr(message, "format"):
        return _from_png(bytes(message.data), message.format)
    if message.encoding not in _ENCODINGS:
        raise MessageError(f"`{message.encoding}` is no depth encoding")
    return to_image(message)


def _from_png(data: bytes, kind: str) -> Ints:
    """image_transport's compressedDepth is a 12-byte head and a PNG. Floats are kept as inverse depth."""
    from PIL import Image

    try:
        picture = Image.open(io.BytesIO(data[max(data.find(b"\x89PNG", 0, 16), 0) :]), formats=["PNG"])
        if not picture.mode.startswith("I") or picture.width * picture.height > _MAX_PIXELS:
            raise MessageError("not a depth image")
        values = np.asarray(picture)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise MessageError("not a PNG image") from error
    if kind.startswith("32FC1"):
        scale, shift = np.frombuffer(data, "<f4", 2, 4)
        with np.errstate(all="ignore"):
            depth_mm = np.rint(1000.0 * scale / (values - shift))
        values = np.where((values > 0) & (depth_mm > 0) & (depth_mm < 65000), depth_mm, 0)
    return values.astype(np.uint16)
