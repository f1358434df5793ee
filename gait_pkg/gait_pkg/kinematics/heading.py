"""The walker's own axes: forward, left and up."""

from __future__ import annotations

import numpy as np

from core_pkg import body
from core_pkg.arrays import Floats
from core_pkg.signals import slope, smooth, unit
from core_pkg.skeletons import RATE_HZ

FACING_SIGMA_S = 0.5  # Evens out the twist of pelvis and shoulders within a stride, but follows a turn.
SKEW_SIGMA_S = 2.0  # Evens out the sway of the slowest walker.
STANDING_M_S = 0.02  # Travel slower than this tells no direction.
SIDESTEP_RAD = np.radians(45)  # Travel further than this from the body's axis is not along it.


def heading_rad(positions_m: Floats) -> Floats:
    """[time] from [time, joint, xyz]: the line of progression, pointing the way that the body faces.

    The body shows turns, also on the spot. But a patient may walk askew, and a Kinect turns a skeleton
    towards itself, so the lasting angle between body and travel is taken out.
    """
    left = smooth(unit(body.leftward(positions_m)[:, :2]), FACING_SIGMA_S * RATE_HZ)
    facing_rad = np.arctan2(-left[:, 0], left[:, 1])
    velocity_m_s = slope(body.pelvis(positions_m)[:, :2]) * RATE_HZ
    travel_m_s = smooth(turned(velocity_m_s, facing_rad), FACING_SIGMA_S * RATE_HZ)  # [time, (ahead, left)]
    travel_m_s *= np.sign(travel_m_s[:, :1])  # Walking backwards keeps to the same line.
    along = np.abs(np.arctan2(travel_m_s[:, 1], travel_m_s[:, 0])) < SIDESTEP_RAD
    lasting_m_s = smooth(np.where(along[:, None], travel_m_s, 0.0), SKEW_SIGMA_S * RATE_HZ)
    skew_rad = np.arctan2(lasting_m_s[:, 1], np.maximum(lasting_m_s[:, 0], STANDING_M_S))
    return np.where(left.any(axis=1), facing_rad + skew_rad, np.nan)


def travel_rad(positions_m: Floats) -> Floats:
    """[time]: the direction of travel, for a flat side view, whose hips show no other."""
    travel_m = smooth(slope(body.pelvis(positions_m)[:, :2]), FACING_SIGMA_S * RATE_HZ)
    return np.arctan2(travel_m[:, 1], travel_m[:, 0])


def turned(vectors: Floats, heading_rad: Floats) -> Floats:
    """World vectors [time, ..., xy or xyz] in axes whose first points along `heading_rad` [time]."""
    per_frame = (-1,) + (1,) * (vectors.ndim - 2)
    cos, sin = np.cos(heading_rad).reshape(per_frame), np.sin(heading_rad).reshape(per_frame)
    result = vectors.copy()
    result[..., 0] = cos * vectors[..., 0] + sin * vectors[..., 1]
    result[..., 1] = cos * vectors[..., 1] - sin * vectors[..., 0]
    return result
