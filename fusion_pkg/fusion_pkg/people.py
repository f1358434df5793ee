"""Which person each sighting shows, and whether its left and right are exchanged.

This is the one part of fusion that goes tick by tick.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, groupby
from operator import attrgetter, itemgetter

import numpy as np

from core_pkg import body
from core_pkg.arrays import Bools, Ints
from core_pkg.signals import unit
from core_pkg.skeletons import RATE_HZ
from core_pkg.views.resample import Sightings
from fusion_pkg.person import Person, Sighting, along

NOBODY = 0
FORGET_TICKS = round(1.5 * RATE_HZ)
GLITCH_TICKS = 5  # A body that jumps away for no longer than this is a tracking fault, not a newcomer.
_LOYALTY = 0.7  # The distance to the person whom a sensor's body last showed counts for this much.
_SAME_PLACE = 0.8  # Of the gate.
_SIDE_ON = 0.3  # Two directions of left with a smaller cosine say nothing about each other.


class PeopleTracker:
    def __init__(self, sides_known: Sequence[bool]) -> None:
        self.sides_known = list(sides_known)
        self._people: list[Person] = []
        self._latest: dict[tuple[int, int], Sighting] = {}  # The last matched, by sensor and body id.
        self._last_id = NOBODY

    @property
    def ids(self) -> set[int]:
        return {person.id for person in self._people}

    def forget(self) -> None:
        self._people = []
        self._latest = {}

    def assign(self, sightings: Sightings) -> tuple[Ints, Bools]:
        """Per row: the person's id, or NOBODY for a row to ignore, and whether to swap its sides."""
        ids = [NOBODY] * len(sightings.ticks)
        swaps = [False] * len(sightings.ticks)
        for tick, group in groupby(_on_the_plan(sightings), attrgetter("tick")):
            self._people = [person for person in self._people if tick - person.tick <= FORGET_TICKS]
            self._match(list(group), tick)
            for person in self._people:
                for sighting in person.seen_by.values():
                    ids[sighting.row] = person.id
                    swaps[sighting.row] = self._orient(sighting, person)
                    self._latest[sighting.body] = sighting
                if person.seen_by:
                    self._advance(person, tick)
            if len(self._people) > 1:
                self._merge_doubles(tick)
        if len(sightings.ticks):
            oldest = sightings.ticks[-1].item() - GLITCH_TICKS
            self._latest = {
                key: sighting for key, sighting in self._latest.items() if sighting.tick >= oldest
            }
        return np.array(ids, np.int64), np.array(swaps, bool)

    def _before(self, sighting: Sighting) -> Sighting | None:
        """The same sensor's same body, if that was matched a moment ago."""
        last = self._latest.get(sighting.body)
        return last if last and sighting.tick - last.tick <= GLITCH_TICKS else None

    def _match(self, sightings: list[Sighting], tick: int) -> None:
        """Closest pairs first. A sensor sees each person once."""
        pairs = []
        for person in self._people:
            person.seen_by = {}
            gate = person.gate(tick)
            reach_m = gate.along_m / _LOYALTY
            for sighting in sightings:
                if abs(sighting.place - gate.centre) > reach_m:  # In a crowd most are, and this is quick.
                    continue
                cost = gate.distance(sighting.place)
                last = self._latest.get(sighting.body)
                if last and last.person is person and tick - last.tick <= GLITCH_TICKS:
                    cost *= _LOYALTY
                if cost < 1:
                    pairs.append((cost, sighting, person))
        pairs.sort(key=itemgetter(0))

        for _, sighting, person in pairs:
            if sighting.person is None and sighting.sensor not in person.seen_by:
                person.take(sighting)
        for sighting in sightings:
            if sighting.person is None and self._before(sighting) is None:
                self._welcome(sighting)

    def _welcome(self, sighting: Sighting) -> None:
        for person in self._people:  # Another sensor may have found the newcomer in this same tick.
            within = person.gate(sighting.tick).distance(sighting.place) < 1
            if within and sighting.sensor not in person.seen_by:
                person.take(sighting)
                return
        self._last_id += 1
        newcomer = Person(self._last_id, sighting.tick, sighting.place, sighting.height_m, sighting.left)
        newcomer.take(sighting)
        self._people.append(newcomer)

    def _orient(self, sighting: Sighting, person: Person) -> bool:
        """Follow the person's left; where the view is too side-on to tell, follow the view's own past."""
        agreement = along(sighting.left, person.left)
        if abs(agreement) < _SIDE_ON and (last := self._before(sighting)) and last.person is person:
            agreement = along(sighting.left, last.left)
        swap = agreement < 0 and not self.sides_known[sighting.sensor]
        if swap:
            sighting.left = -sighting.left
        return swap

    def _advance(self, person: Person, tick: int) -> None:
        person.advance(tick)
        if person.trust_m < 0 and not any(self.sides_known[sensor] for sensor in person.seen_by):
            person.turn_round()

    def _merge_doubles(self, tick: int) -> None:
        """Two people cannot stand in one place. If no sensor has seen both, they are one."""
        in_view = [person for person in self._people if person.seen_by]
        for older, younger in combinations(in_view, 2):
            if older.id in younger.companions:
                continue
            if not older.seen_by.keys().isdisjoint(younger.seen_by):
                younger.companions.add(older.id)
            elif older.gate(tick).distance(younger.place) < _SAME_PLACE:
                self._merge(younger, older)
                return

    def _merge(self, double: Person, person: Person) -> None:
        self._people.remove(double)
        for sighting in self._latest.values():
            if sighting.person is double:
                sighting.person = person


def _on_the_plan(sightings: Sightings) -> list[Sighting]:
    """Those that have a pelvis."""
    pelvis_m = body.pelvis(sightings.positions_m).astype(float)
    left = unit(body.leftward(sightings.positions_m)[:, :2]).astype(float)
    rows = np.isfinite(pelvis_m[:, 0]).nonzero()[0]
    sensors = sightings.sensors[rows].tolist()
    columns = (
        rows.tolist(),
        sightings.ticks[rows].tolist(),
        sensors,
        zip(sensors, sightings.body_ids[rows].tolist(), strict=True),
        (pelvis_m[rows, 0] + 1j * pelvis_m[rows, 1]).tolist(),
        pelvis_m[rows, 2].tolist(),
        (left[rows, 0] + 1j * left[rows, 1]).tolist(),
    )
    return list(map(Sighting, *columns))
