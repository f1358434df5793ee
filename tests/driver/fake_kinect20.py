# ruff: noqa: N802
"""A Kinect v2 behind the SDK's COM method names, with the SDK's habits: mirrored images, y up and x to the
left, opening with nothing plugged in, events that stay set until read, and a mapper that starts blank."""

import ctypes
import itertools
import threading
from types import SimpleNamespace

import numpy as np

from core_pkg.camera import pixel_rays
from tests.driver import scene

SLOT, TRACKING_ID = 3, 72057594037930001
KINDS = {"Color": 1, "Depth": 8, "BodyIndex": 16, "Body": 32}
_JOINT = np.dtype([("type", "i4"), ("position", "f4", 3), ("state", "i4")])


class ComError(Exception):
    pass


def view(pointer, count, kind):
    address = ctypes.cast(pointer, ctypes.c_void_p).value
    count = getattr(count, "value", count)
    return np.frombuffer((ctypes.c_char * (count * np.dtype(kind).itemsize)).from_address(address), kind)


def copier(pixels):
    def copy(capacity, pointer, color_format=3):
        assert color_format == 3  # BGRA
        view(pointer, capacity, pixels.dtype)[:] = pixels.ravel()

    return copy


class Object(SimpleNamespace):
    """A COM object: properties are values, methods are functions."""


class Kinect:
    def __init__(self):
        self.plugged, self.people, self.tracks, self.expired = True, 1, True, False
        self.ticks, self.time, self.opened, self.color_copies = 0, 50_000_000, 0, 0
        self.readers, self._set, self._changed = [], set(), threading.Condition()
        self._handles = itertools.count(4, 4)
        bgra = np.dstack([scene.rgb()[..., ::-1], np.full((1080, 1920), 255, np.uint8)])
        images = {"Color": bgra, "Depth": scene.depth_mm(), "BodyIndex": scene.body_index(SLOT)}
        self._images = {kind: image[:, ::-1].copy() for kind, image in images.items()}

    def tick(self):
        if self.plugged:
            self.ticks, self.time = self.ticks + 1, self.time + 333_333
            for flags, handle in self.readers:
                if self.tracks or flags != KINDS["Body"]:
                    self.SetEvent(handle)

    # kernel32

    def CreateEventW(self, *_):
        return next(self._handles)

    def SetEvent(self, handle):
        with self._changed:
            self._set.add(handle)
            self._changed.notify_all()

    def CloseHandle(self, handle):
        pass

    def WaitForMultipleObjects(self, count, handles, wait_all, timeout_ms):
        def ready():
            return [index for index in range(count) if handles[index] in self._set]

        with self._changed:
            return (self._changed.wait_for(ready, timeout_ms / 1000) or [0x102])[0]

    # Kinect20

    def sensor(self):
        return _Sensor(self)

    def reader(self, flags):
        handle = self.CreateEventW()
        self.readers.append((flags, handle))

        def event_data(event):
            self._set.discard(event)
            kinds = [kind for kind, flag in KINDS.items() if flag == flags]
            return Object(FrameReference=self._reference(kinds[0]) if kinds else None)

        return Object(
            SubscribeFrameArrived=lambda: handle,
            SubscribeMultiSourceFrameArrived=lambda: handle,
            UnsubscribeMultiSourceFrameArrived=lambda _: self.readers.remove((flags, handle)),
            GetFrameArrivedEventData=event_data,
            GetMultiSourceFrameArrivedEventData=event_data,
            AcquireLatestFrame=lambda: Object(**{f"{k}FrameReference": self._reference(k) for k in KINDS}),
        )

    def _reference(self, kind):
        def acquire():
            if self.expired or (kind == "Body" and not self.tracks):
                raise ComError("E_PENDING")
            return self._body_frame() if kind == "Body" else self._image_frame(kind)

        return Object(AcquireFrame=acquire)

    def _image_frame(self, kind):
        self.color_copies += kind == "Color"
        return Object(
            RelativeTime=self.time + 62_500 * (kind == "Color"),
            CopyFrameDataToArray=copier(self._images[kind]),
            CopyConvertedFrameDataToArray=copier(self._images[kind]),
            DepthMinReliableDistance=500,
            DepthMaxReliableDistance=4500,
            ColorCameraSettings=Object(ExposureTime=1, Gain=1.0, Gamma=2.2),
        )

    def _body_frame(self):
        x, y, z, w = scene.FLOOR
        bodies = [_body(slot == SLOT and bool(self.people)) for slot in range(6)]
        return Object(RelativeTime=self.time, FloorClipPlane=(-x, -y, z, w), bodies=bodies)

    def _points_m(self, count, depths):
        """Optical-frame points of a mirrored depth image, still in its order."""
        depth_m = view(depths, count, "u2").reshape(424, 512, 1) / 1000
        return pixel_rays(scene.DEPTH)[:, ::-1] * np.where((depth_m > 0) & (self.ticks > 2), depth_m, np.nan)

    def to_camera(self, count, depths, out_count, out):
        points_m = self._points_m(count, depths) * [-1, -1, 1]
        view(out, 3 * out_count, "f4")[:] = np.nan_to_num(points_m, nan=-np.inf).ravel()

    def to_color(self, count, depths, out_count, out):
        pixels = scene.COLOR.project(self._points_m(count, depths) + scene.COLOR_SHIFT_M) * [-1, 1] + [
            1919,
            0,
        ]
        view(out, 2 * out_count, "f4")[:] = np.nan_to_num(pixels, nan=-np.inf).ravel()


class _Sensor(Object):
    def __init__(self, kinect):
        self._kinect, self.IsOpen, self.OpenMultiSourceFrameReader = kinect, True, kinect.reader
        self.CoordinateMapper = Object(
            MapDepthFrameToCameraSpace=kinect.to_camera, MapDepthFrameToColorSpace=kinect.to_color
        )
        for kind, flag in KINDS.items():
            size = Object(Width=1920, Height=1080) if kind == "Color" else Object(Width=512, Height=424)
            source = Object(FrameDescription=size, BodyCount=6, OpenReader=lambda f=flag: kinect.reader(f))
            setattr(self, f"{kind}FrameSource", source)

    @property
    def IsAvailable(self):
        return self._kinect.plugged

    def Open(self):
        self._kinect.opened += 1

    def Close(self):
        self._kinect.opened -= 1
        self._kinect.readers.clear()


def _body(tracked):
    def get_joints(capacity, pointer):
        found = view(pointer, capacity, _JOINT)
        found["type"], found["position"], found["state"] = (
            range(25),
            scene.PERSON_M * [-1, -1, 1],
            scene.STATES,
        )

    hands = {f"Hand{side}{what}": 0 for side in ("Left", "Right") for what in ("State", "Confidence")}
    return Object(
        IsTracked=tracked,
        TrackingId=TRACKING_ID * tracked,
        GetJoints=get_joints,
        GetJointOrientations=lambda capacity, pointer: None,
        Lean=(0.0, 0.0),
        **dict.fromkeys(("IsRestricted", "Engaged", "LeanTrackingState", "ClippedEdges"), 0),
        **hands,
    )
