"""One person on the floor plan: where they are expected, and which side is their left.

Points are complex numbers, because plain Python is quicker than NumPy on a handful of them.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from math import hypot

from core_pkg.skeletons import RATE_HZ

# Clock errors displace a walker along the path, and a helper walks beside it, so the gate is an ellipse.
GATE_ACROSS_M, GATE_ALONG_M = 0.3, 0.45
GATE_GROWTH_ALONG_M_S, GATE_GROWTH_ACROSS_M_S = 0.6, 0.2  # While nobody sees the person.
BACKWARDS_M = 0.25  # Travel against the facing direction that proves the labels wrong.
_FIRST_TRUST_M = 0.15  # A newcomer's labels are given up sooner.
_WALKING_M_S = 0.2  # Someone slower has no direction, and a round gate.
_VELOCITY_GAIN, _HEIGHT_GAIN = 0.15, 0.1  # Per tick.
_SITTING_DOWN_M = 0.05  # Below the usual height. It moves the pelvis backwards too.


@dataclass(eq=False, slots=True)
class Sighting:
    """One body as one sensor saw it at one tick."""

    row: int
    tick: int
    sensor: int
    body: tuple[int, int]  # The sensor, and its id for this body.
    place: complex  # Of the pelvis.
    height_m: float
    left: complex  # The unit direction of the side labelled left.
    person: Person | None = None


@dataclass(eq=False, slots=True)
class Gate:
    """The ellipse in which a person is expected."""

    centre: complex
    heading: complex
    along_m: float
    across_m: float

    def distance(self, place: complex) -> float:
        """From the centre. The ellipse ends at 1."""
        offset = (place - self.centre) / self.heading  # Its real part lies along the path.
        return hypot(offset.real / self.along_m, offset.imag / self.across_m)


@dataclass(eq=False, slots=True)
class Person:
    id: int
    tick: int  # When last seen.
    place: complex
    height_m: float
    left: complex
    velocity: complex = 0j  # Metres per tick.
    age: int = 0  # The ticks at which the person was seen.
    trust_m: float = _FIRST_TRUST_M  # Travel forwards less travel backwards, up to BACKWARDS_M.
    companions: set[int] = field(default_factory=set)  # Whom one sensor has seen beside this person.
    seen_by: dict[int, Sighting] = field(default_factory=dict)  # By sensor, at the present tick.

    def gate(self, tick: int) -> Gate:
        elapsed = tick - self.tick
        unseen_s = (elapsed - 1) / RATE_HZ if elapsed > 1 else 0.0
        # Someone unseen may have gone on or stopped, as at a turn close to a sensor. The gate spans both.
        centre = self.place + self.velocity * (elapsed + min(elapsed, 1)) / 2
        pace = abs(self.velocity)
        if pace * RATE_HZ < _WALKING_M_S:
            radius_m = GATE_ACROSS_M + GATE_GROWTH_ALONG_M_S * unseen_s
            return Gate(centre, 1, radius_m, radius_m)
        along_m = GATE_ALONG_M + (GATE_GROWTH_ALONG_M_S + pace * RATE_HZ / 2) * unseen_s
        across_m = GATE_ACROSS_M + GATE_GROWTH_ACROSS_M_S * unseen_s
        return Gate(centre, self.velocity / pace, along_m, across_m)

    def take(self, sighting: Sighting) -> None:
        self.seen_by[sighting.sensor] = sighting
        sighting.person = self

    def advance(self, tick: int) -> None:
        """Move to the mean of the present sightings, whose sides have been put right."""
        place = left = 0j
        height_m = 0.0
        for sighting in self.seen_by.values():
            place += sighting.place
            left += sighting.left
            height_m += sighting.height_m
        count = len(self.seen_by)
        elapsed = tick - self.tick or 1

        left = self.left + left / count * elapsed
        self.left = left / (abs(left) or 1)
        moved = place / count - self.place
        gain = max(_VELOCITY_GAIN, 1 / (self.age or 1))  # At first, the plain mean.
        self.velocity += gain * (moved / elapsed - self.velocity)
        self.place += moved
        sunk_m = self.height_m - height_m / count
        self.height_m -= _HEIGHT_GAIN * sunk_m
        self.tick = tick
        self.age += 1

        if sunk_m < _SITTING_DOWN_M:
            front = -1j * self.left
            self.trust_m = min(self.trust_m + along(self.velocity, front) * elapsed, BACKWARDS_M)

    def turn_round(self) -> None:
        """What was taken for the front was the back."""
        self.left = -self.left
        self.trust_m = BACKWARDS_M


def along(vector: complex, direction: complex) -> float:
    return vector.real * direction.real + vector.imag * direction.imag
