"""The check's outcome as findings."""

from __future__ import annotations

from collections.abc import Sequence

from calibration_pkg import codes
from calibration_pkg.check.mending import Discord, Mend
from core_pkg.findings import Finding, Severity


def of_mend(mend: Mend, names: Sequence[str], outcome: str, severity: Severity | None) -> Finding:
    """`outcome` ends the message, and says what was done about it."""
    fault = mend.fault
    rivals = [names[sensor] for sensor in fault.rivals]
    name = names[fault.sensor]
    who = " or ".join(names[s] for s in sorted([fault.sensor, *fault.rivals])) if fault.lone_pair else name
    if fault.move is None:
        kind, size = codes.CLOCK_STEP, _time(abs(fault.delay_s))
        way = "out" if fault.lone_pair else "behind" if fault.delay_s > 0 else "ahead"
        text = f"the clock of sensor {who} is {size} {way}"
    else:
        kind = codes.SENSOR_MOVED
        text = (
            f"sensor {who} has moved since the calibration: it is turned by {fault.move.angle_deg:.1f}° "
            f"and misplaces the walker by {100 * fault.displacement_m:.0f} cm"
        )
    if not mend.extent.whole:
        text += " for part of the time"
    if fault.lone_pair:
        text += " (it is one of the two; a third sensor would tell which)"
    elif rivals:
        text += f" (or else it is sensor {', '.join(rivals)})"
    return kind.found(text + outcome, sensor=None if fault.lone_pair else name, severity=severity)


def of_discord(discord: Discord, names: Sequence[str], *, left_out: bool) -> Finding:
    unexplained = "and no change of a clock or a pose explains it"
    if discord.outsider is not None:
        name = names[discord.outsider]
        text = f"sensor {name} disagrees with its neighbours, {unexplained}"
        if left_out:
            return codes.SENSOR_DISAGREES.found(
                f"{text}; it was left out", sensor=name, severity=Severity.CAUTION
            )
        return codes.SENSOR_DISAGREES.found(text, sensor=name)
    pair = f"sensors {names[discord.first]} and {names[discord.second]}"
    if discord.throughout:
        return codes.SENSOR_DISAGREES.found(f"{pair} disagree on where the walker is, {unexplained}")
    text = f"{pair} disagree at times on where the walker is, {unexplained}"
    return codes.SENSOR_DISAGREES.found(text, severity=Severity.CAUTION)


def _time(seconds: float) -> str:
    return f"{1000 * seconds:.0f} ms" if seconds < 1 else f"{seconds:.2f} s"
