"""What the checks of the sensors' own frames mean for the figures."""

from __future__ import annotations

from collections.abc import Iterator

from core_pkg.findings import Finding, Severity
from core_pkg.stream_check import StreamCheck
from gait_pkg import tuning
from gait_pkg.conditions import codes
from gait_pkg.setting import Setting


def sensor_findings(setting: Setting) -> list[Finding]:
    findings = [finding for check in setting.checks for finding in _of_timing(check)]
    if setting.left_handed:
        cause = "left and right contradict the knees and feet throughout"
        findings.append(
            codes.SIDES_SWAPPED.found(f"{cause}, so the file was taken to be left-handed, and mirrored")
        )
    if setting.flat:
        cause = "the file is a flat side view"
        findings.append(codes.NO_DEPTH.found(f"{cause}, so step width and all that needs depth are withheld"))
    return findings


def _of_timing(check: StreamCheck) -> Iterator[Finding]:
    sensor = check.sensor
    if check.mended_s:
        yield codes.UNEVEN_STAMPS.found(
            f"the stamps of sensor {sensor} are uneven by {1000 * check.mended_s:.0f} ms, as if taken on "
            "arrival, so its frames were spaced evenly",
            sensor=sensor,
            severity=Severity.CAUTION if check.mended_s > tuning.VERY_UNEVEN_S else Severity.NOTE,
        )
    if check.lost_share:
        yield codes.DROPPED_FRAMES.found(
            f"the whole body jumps ahead, so about {check.lost_share:.0%} of the frames of sensor {sensor} "
            "seem to have been dropped",
            sensor=sensor,
        )
    if check.rate_hz is not None and check.rate_hz < tuning.LEAST_RATE_HZ:
        yield codes.LOW_RATE.found(
            f"sensor {sensor} has only {check.rate_hz:.1f} frames a second, which limits the timing",
            sensor=sensor,
            affects=() if check.rate_hz < tuning.LEAST_RATE_FOR_STEPS_HZ else None,
        )
