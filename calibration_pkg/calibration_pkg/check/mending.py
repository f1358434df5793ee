"""Go through a recording stretch by stretch, and correct each fault from when it began."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from calibration_pkg.check.diagnosis import Diagnosis, Fault, diagnose
from calibration_pkg.check.extent import Extent, corrected_within, extent_of
from calibration_pkg.check.groups import Groups
from calibration_pkg.check.sightings import Sightings, sightings_of
from calibration_pkg.check.strays import Stray, find_strays, saw_company
from core_pkg.pose import Pose
from core_pkg.skeletons import RATE_HZ, Stream

STRETCH_S = 60.0  # Long enough for a slow walker to pass every sensor.
_ROUNDS = 3  # Of correcting and looking again, in one stretch.
_FAR_APART_M = 0.25  # Unexplained strays that are closer still fuse into one person.
_FAR_CLOCK_S = 10.0

Span = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Mend:
    fault: Fault
    extent: Extent


@dataclass(frozen=True)
class Discord:
    """Two sensors that disagree in a way that no change explains."""

    first: int
    second: int
    apart_m: float
    throughout: bool  # They never agreed in that stretch, directly or through others.
    outsider: int | None  # The one of the two that agrees with nobody, while the other does.


class Mender:
    """`streams` and `poses` are corrected as it goes. `mends` and `discords` say what it found."""

    def __init__(self, streams: Sequence[Stream], poses: Sequence[Pose]) -> None:
        self.streams, self.poses = list(streams), list(poses)
        self.mends: list[Mend] = []
        self.discords: list[Discord] = []
        self.compared: set[int] = set()
        self._last_sound_s = [-inf] * len(streams)  # The start of the last stretch that vouched for each.

    def run(self) -> None:
        for span in _stretches(self.streams):
            for sensor in self._mend(span):
                self.compared.add(sensor)
                self._last_sound_s[sensor] = span[0]

    def _mend(self, span: Span) -> set[int]:
        """Returns the sensors that could be compared with another."""
        for rounds_left in range(_ROUNDS, -1, -1):
            streams = _cut(self.streams, span)
            seen = sightings_of(streams, self.poses)
            diagnosis = diagnose(seen)
            faults, strays = diagnosis.faults, []
            if not faults and not saw_company(streams):
                strays = find_strays(seen)
            if strays:
                faults = diagnose(self._seen(_around(strays, seen))).faults
            if not faults or not rounds_left:
                break
            self._correct(faults, span)
        self.discords += _discords(diagnosis, strays, len(seen))
        return {sensor for each in diagnosis.comparisons for sensor in (each.first, each.second)}

    def _seen(self, span: Span) -> list[Sightings]:
        return sightings_of(_cut(self.streams, span), self.poses)

    def _correct(self, faults: Sequence[Fault], span: Span) -> None:
        blamed = {fault.sensor for fault in faults}
        since_s = min(self._last_sound_s[sensor] for sensor in blamed)
        seen = self._seen((since_s if np.isfinite(since_s) else span[0] - STRETCH_S, span[1]))
        sound = [each for sensor, each in enumerate(seen) if sensor not in blamed]
        for sensor in sorted(blamed):
            own = [fault for fault in faults if fault.sensor == sensor]
            delay_s = sum(fault.delay_s for fault in own)
            move = next((fault.move for fault in own if fault.move), Pose())
            corrected = seen[sensor].corrected(delay_s, move)
            extent = extent_of(seen[sensor], corrected, sound, self._last_sound_s[sensor])
            stream, pose = self.streams[sensor], self.poses[sensor]
            if extent.whole:
                self.streams[sensor], self.poses[sensor] = stream.shifted(delay_s), move @ pose
            else:
                self.streams[sensor] = corrected_within(stream, extent, delay_s, pose.inverse() @ move @ pose)
            self.mends += [Mend(fault, extent) for fault in own]


def _discords(diagnosis: Diagnosis, strays: Sequence[Stray], count: int) -> list[Discord]:
    """What is left when correcting is over."""
    groups = Groups(count, diagnosis.comparisons)
    found = []
    for stray in strays:
        if stray.apart_m > _FAR_APART_M:
            alone = [sensor for sensor in (stray.first, stray.second) if len(groups.members(sensor)) == 1]
            throughout = not groups.together(stray.first, stray.second)
            outsider = alone[0] if len(alone) == 1 else None
            found.append(Discord(stray.first, stray.second, stray.apart_m, throughout, outsider))
    for fault in diagnosis.faults:
        other = next(s for s in groups.members(fault.sensor) if s != fault.sensor)
        outsider = None if fault.lone_pair else fault.sensor
        found.append(Discord(fault.sensor, other, fault.displacement_m, True, outsider))
    return found


def _around(strays: Sequence[Stray], seen: Sequence[Sightings]) -> Span:
    """From the first stray to the end, or from the start to the last stray, whichever is shorter."""
    stamps_s = np.concatenate([each.ticks for each in seen]) / RATE_HZ
    to_the_end = min(stray.start_s for stray in strays), float(stamps_s.max())
    from_the_start = float(stamps_s.min()), max(stray.end_s for stray in strays)
    return min(to_the_end, from_the_start, key=lambda span: span[1] - span[0])


def _stretches(streams: Sequence[Stream]) -> list[Span]:
    """Equal stretches of about STRETCH_S, but only those in which somebody was seen."""
    if all(stream.stamps_s[-1] - stream.stamps_s[0] < 1.5 * STRETCH_S for stream in streams):
        return [(-inf, inf)]
    leads_s = _leads_s(streams)
    stamps_s = np.concatenate([s.stamps_s - lead_s for s, lead_s in zip(streams, leads_s, strict=True)])
    first_s, total_s = float(stamps_s.min()), float(np.ptp(stamps_s)) + 1e-3
    length_s = total_s / round(total_s / STRETCH_S)
    numbers = np.unique((stamps_s - first_s) // length_s).tolist()
    return [(first_s + number * length_s, first_s + (number + 1) * length_s) for number in numbers]


def _cut(streams: Sequence[Stream], span: Span) -> list[Stream]:
    if span == (-inf, inf):
        return list(streams)
    leads_s = _leads_s(streams)
    return [s.between(span[0] + lead_s, span[1] + lead_s) for s, lead_s in zip(streams, leads_s, strict=True)]


def _leads_s(streams: Sequence[Stream]) -> list[float]:
    """A sensor that both starts and stops long after the others has its clock ahead by about that much."""
    ends_s = np.array([stream.frame_stamps_s[[0, -1]] for stream in streams])
    usual_s = np.sort(ends_s, axis=0)[(len(streams) - 1) // 2]
    return [
        float(start_s) if abs(start_s) > _FAR_CLOCK_S and abs(end_s - start_s) < _FAR_CLOCK_S else 0.0
        for start_s, end_s in ends_s - usual_s
    ]
