"""The default refiner: markers, floors and shared surfaces in one fit, for all sensors at once."""

from __future__ import annotations

from collections.abc import Sequence

from calibration_pkg.clouds import gaps
from calibration_pkg.clouds.overlap import Overlap
from calibration_pkg.clouds.patches import Patches
from calibration_pkg.markers import codes
from calibration_pkg.markers.adjust import Adjustment, agreed_floors, contradictions, start_fit
from calibration_pkg.markers.graph import Layout
from calibration_pkg.markers.views import View
from calibration_pkg.refiner import Refined

_EXPECTED_GAPS_M = (0.05, 0.02, 0.01, 0.0)  # One for each round, as the poses close in.
_MIN_GAIN = 0.05  # Pairing the patches anew changes the held-out error by less than this share.


class GuardedIcp:
    """Point-to-plane ICP that moves only where surfaces hold it, and only if held-out points agree."""

    wants_adjustment = True

    def refine(self, layout: Layout, views: Sequence[View]) -> Refined:
        unchanged = Refined(dict(layout.sensors))
        clouds_m = {view.sensor: view.cloud_m for view in views}
        patches = [Patches.of(clouds_m[name]) for name in layout.sensors]
        fit = start_fit(layout, views, agreed_floors(layout, views))

        if (overlap := Overlap.of(patches, [*layout.sensors.values()])) is None:
            return unchanged
        before_m = gaps.held_out_error_m(overlap)
        for expected_m in _EXPECTED_GAPS_M:
            fit.improve(gaps.pull(overlap.without_held_out(), expected_m))
            if (overlap := Overlap.of(patches, [*fit.layout.sensors.values()])) is None:
                return unchanged
        after_m = gaps.held_out_error_m(overlap)
        if not after_m < (1 - _MIN_GAIN) * before_m:
            return unchanged
        fit.improve(gaps.pull(overlap, 0.0))  # The held-out regions have had their say, and now join in.

        gain = f"the gap between held-out surfaces from {1000 * before_m:.1f} to {1000 * after_m:.1f} mm"
        if contradictions(fit.layout, views):
            note = f"ICP was rejected, as it leaves the markers to take {gain}"
            return Refined(dict(layout.sensors), (note,), (codes.REFINEMENT_REJECTED.found(note),))
        return Refined(fit.layout.sensors, (f"ICP took {gain}",), adjustment=Adjustment.of(fit))
