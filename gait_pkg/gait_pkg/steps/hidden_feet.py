"""Seen from one side, the far foot lifts behind the near leg. Its foot offs are then guessed, and late."""

from __future__ import annotations

from collections.abc import Sequence

from gait_pkg.legs import Legs
from gait_pkg.results import SIDES, Step
from gait_pkg.steps.screening import unseen_frames

_AROUND, _MOST_UNSEEN = 4, 2  # Frames.


def hidden_sides(legs: Legs, used: Sequence[Step]) -> list[str]:
    """Those whose foot was unseen at most of its foot offs."""
    return [side for side in SIDES if _is_mostly_hidden(legs, side, used)]


def _is_mostly_hidden(legs: Legs, side: str, used: Sequence[Step]) -> bool:
    offs_s = [step.time_s - step.swing_s for step in used if step.side == side]
    unseen = [unseen_frames(legs, side, off_s, _AROUND) for off_s in offs_s if off_s >= legs.times_s[0]]
    return 2 * sum(frames > _MOST_UNSEEN for frames in unseen) > len(unseen)
