"""The fourth word of each point, read from the bytes as c3d.org describes them."""

import struct

import numpy as np

from core_pkg import joints
from core_pkg.recording import Recording
from core_pkg.skeletons import Frame, Stream
from formats_pkg.exporters.c3d import C3dExporter
from sim_pkg.walker import Walk, walk

BLOCK = 512


def test_residuals_and_camera_masks_tell_measured_inferred_and_missing_points(tmp_path):
    times_s = np.arange(150) / 30
    positions_m, states = walk(Walk()).positions(times_s), np.full((150, 1, joints.COUNT), joints.TRACKED)
    positions_m[10:30, 2], states[10:30, 0, 2], states[:, 0, 1] = np.nan, joints.NOT_TRACKED, joints.INFERRED
    frames = [
        Frame(t, np.array([1]), p[None], s) for t, p, s in zip(times_s, positions_m, states, strict=True)
    ]
    C3dExporter().write(Recording("walk", (Stream.of_frames("k", frames),)), tmp_path / "walk.c3d")

    raw = (tmp_path / "walk.c3d").read_bytes()
    (count,), (scale, data_block) = struct.unpack_from("<H", raw, 2), struct.unpack_from("<fH", raw, 12)
    points = np.frombuffer(raw, "<f4", 150 * count * 4, BLOCK * (data_block - 1)).reshape(150, count, 4)
    measured, inferred, missing = points[20, :3, 3].astype(int)
    assert scale < 0 and 31_000 < np.abs(points[..., :3]).max() / -scale < 32_767
    assert measured >> 8 == 1 and round((measured & 0xFF) * -scale) == 20
    assert (inferred, missing) == (0, -1)
