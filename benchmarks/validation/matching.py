"""Set measured steps beside reference steps."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from core_pkg.arrays import Floats


def step_errors(measured: Iterable[Any], reference: Sequence[Any], shift_s: float = 0.0) -> Floats:
    """[step, (length, width, duration)] of each used step that has a reference step of its side.

    The window is wide enough for Müller's events, which lie in mid-stance.
    """
    errors = [
        (step.length_m - true.length_m, step.width_m - true.width_m, step.duration_s - true.duration_s)
        for step in measured
        for true in reference
        if step.used and step.side == true.side and -0.2 < step.time_s + shift_s - true.time_s < 0.45
    ]
    return np.reshape(errors, (-1, 3))
