"""Do the sensors see the whole walkway, and can their PCs run them?"""

from __future__ import annotations

from collections.abc import Iterator

from core_pkg.calibration import Calibration
from core_pkg.rig import Rig
from walkway_pkg import coverage
from walkway_pkg.doctor.remark import Remark

_HAND_OVER_M = 0.5  # A tracker needs about 0.3 s to pick up a walker.
_SLIVER_M = 0.1


def check_layout(rig: Rig, calibration: Calibration | None = None) -> list[Remark]:
    """Only markers tie a calibration to the rig's start line, so any other gives way to the plan."""
    measured = calibration if calibration and calibration.markers else None
    views, findings = coverage.views_of(rig, measured), list(_check_hosts(rig))
    if unplaced := [sensor.name for sensor in rig.sensors if sensor.name not in {v.sensor for v in views}]:
        text = f"no planned place for {', '.join(unplaced)}"
        return [*findings, Remark("skipped", "coverage", text, "give `position_m` and `rpy_deg`")]
    return [
        *findings,
        *_check_blind_spots(rig, views, "as calibrated" if measured else "as planned"),
        *_check_overlap(rig, views),
    ]


def _check_hosts(rig: Rig) -> Iterator[Remark]:
    kinects = [sensor for sensor in rig.sensors if sensor.backend in ("pykinect2", "kinect-next")]
    for host in dict.fromkeys(sensor.host for sensor in kinects):
        if len(names := [sensor.name for sensor in kinects if sensor.host == host]) > 1:
            text = f"{' and '.join(names)} share the host {host}, but the SDK runs one Kinect v2 per PC"
            yield Remark("fault", "hosts", text, "give each its own `host`")


def _check_blind_spots(rig: Rig, views: list[coverage.View], poses: str) -> Iterator[Remark]:
    length_m = rig.walkway.length_m
    spots = [(a, b) for a, b in coverage.blind_spots(views, rig.walkway) if b - a > _SLIVER_M + 1e-6]
    for start_m, end_m in spots:
        text = f"{poses}, no sensor sees the legs from {start_m:.2f} to {end_m:.2f} m"
        at_an_end = (start_m < 1e-6) != (end_m > length_m - 1e-6)
        if at_an_end:
            yield Remark("warning", "coverage", text, "move the sensors that way, or shorten the walkway")
        else:
            yield Remark("fault", "coverage", text, "move the sensors closer together, or turn or tilt them")
    if not spots:
        yield Remark("ok", "coverage", f"{poses}, the legs are seen over all {length_m:g} m")


def _check_overlap(rig: Rig, views: list[coverage.View]) -> Iterator[Remark]:
    groups = coverage.groups(views, rig.walkway, _HAND_OVER_M)
    for name in [view.sensor for view in views if not any(view.sensor in group for group in groups)]:
        fix = "check its `rpy_deg`: yaw 0 looks along the walkway, 180 back, and positive pitch down"
        yield Remark("warning", "coverage", f"{name} sees the legs nowhere on the walkway", fix)
    if len(groups) > 1:
        text = f"under {_HAND_OVER_M} m is shared between " + " and ".join("+".join(g) for g in groups)
        yield Remark("warning", "overlap", text, "move them closer: hand-over and calibration need overlap")
    elif groups and len(groups[0]) > 1:
        yield Remark("ok", "overlap", f"neighbours share at least {_HAND_OVER_M} m of the walkway")
