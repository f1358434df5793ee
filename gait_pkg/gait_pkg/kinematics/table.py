"""The content of angles.csv."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from gait_pkg.curves import Kinematics
from gait_pkg.kinematics.angles import COLUMNS

_BLOCK_ROWS = 10_000  # Bounds the memory that an hour takes.


def angles_csv(people: Mapping[int, Kinematics | None], start_s: float) -> str:
    """A row for each frame of each person, by their ids. An angle that is not known is an empty cell."""
    blocks = [",".join(["time_s", "person", *COLUMNS]) + "\r\n"]
    for person_id, kinematics in people.items():
        if kinematics is None:
            continue
        known = [column for column in COLUMNS if column in kinematics.angles_deg]
        cells = ["%.4f", str(person_id), *("%.2f" if column in known else "" for column in COLUMNS)]
        line = ",".join(cells) + "\r\n"
        rows = np.column_stack([kinematics.times_s - start_s, *(kinematics.angles_deg[c] for c in known)])
        for first in range(0, len(rows), _BLOCK_ROWS):
            block = rows[first : first + _BLOCK_ROWS]
            blocks.append((line * len(block) % tuple(block.ravel().tolist())).replace("nan", ""))
    return "".join(blocks)
