"""How sure the mean of one figure over several walks is, and how many walks would make it surer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import hypot, isfinite, nan, sqrt
from statistics import fmean

from gait_pkg.precision.errors import Error
from gait_pkg.precision.student import NORMAL_QUANTILE, t_quantile

MOST_WALKS = 100  # A precision that needs more is out of reach.


@dataclass(frozen=True)
class Spread:
    """The variances are those of one walk's figure. NaN is unknown."""

    walks: int
    mean: float
    between_walks: float
    from_steps: float  # What the scatter of each walk's steps would make of it alone.
    step_degrees: int
    lasting: float  # The SD of the error that all walks share.

    def reach(self, walks: int) -> float:
        """Half the width of the 95 % interval, if there were that many such walks.

        It is Student's over the walks. Those may agree by chance, so it is never narrower than their steps'.
        """
        by_steps = t_quantile(self.step_degrees * walks // self.walks) * sqrt(self.from_steps)
        by_walks = t_quantile(walks - 1) * sqrt(self.between_walks)
        widest = max(filter(isfinite, (by_steps, by_walks)), default=nan)
        return hypot(widest / sqrt(walks), NORMAL_QUANTILE * self.lasting)

    def more_walks(self, wanted: float) -> int | None:
        """How many more would bring the reach down to `wanted`. None if that is unknown or out of reach."""
        enough = (walks for walks in range(self.walks, MOST_WALKS + 1) if self.reach(walks) <= wanted)
        if self.reach(self.walks) <= wanted:
            return 0
        return next((walks - self.walks for walks in enough), None)


def spread_of(figures: Sequence[float], errors: Sequence[Error | None]) -> Spread | None:
    """From each walk's figure and, where its steps give one, its error. None if no walk has the figure."""
    known = [(figure, error) for figure, error in zip(figures, errors, strict=True) if isfinite(figure)]
    if not known:
        return None
    mean = fmean(figure for figure, _ in known)
    squares = sum((figure - mean) ** 2 for figure, _ in known)
    scatters = [error for _, error in known if error and isfinite(error.scatter)]
    lasting = [error.lasting for _, error in known if error and isfinite(error.lasting)]
    return Spread(
        walks=len(known),
        mean=mean,
        between_walks=squares / (len(known) - 1) if len(known) > 1 else nan,
        from_steps=fmean(error.scatter**2 for error in scatters) if scatters else nan,
        step_degrees=sum(error.degrees for error in scatters),
        lasting=fmean(lasting) if lasting else 0.0,
    )
