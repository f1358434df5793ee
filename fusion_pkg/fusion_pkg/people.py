"""Which person each sighting shows, and whether its left and right are exchanged.

This is the one part of fusion that goes tick by tick. It works on the floor plan, with points as
complex numbers, because plain Python is quicker than NumPy on a handful of them.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations, groupby

import numpy as np

from core_pkg import body
from core_pkg.arrays import Bools, Ints
from core_pkg.signals import unit
from core_pkg.skeletons import RATE_HZ
from fusion_pkg.resample import Sightings

# Clock errors displace a walker along the path, and a helper walks beside it, so the gate is an ellipse.
GATE_ACROSS_M, GATE_ALONG_M = 0.3, 0.45
GATE_GROWTH_M_S = 0.6  # While nobody sees the person.
FORGET_TICKS = round(1.5 * RATE_HZ)
GLITCH_TICKS = 5  # A body that jumps away for no longer than this is a tracking fault, not a newcomer.
BACKWARDS_M = 0.25  # Travel against the facing direction that proves the labels wrong.
_FAR_M = 0.9  # Outside any gate of a person seen a tick ago; it spares the exact test.


@dataclass(eq=False)
class _Person:
    id: int
    tick: int
    place: complex
    height_m: float
    left: complex
    velocity: complex = 0j  # Per tick.
    age: int = 0
    forwards_m: float = 0.15  # Trust in `left`, from 0 to BACKWARDS_M.
    companions: set[int] = field(default_factory=set)  # Whom one sensor has seen beside this person.
    seen_by: dict[int, _Row] = field(default_factory=dict)

    def distance(self, place: complex, tick: int) -> float:
        """In units of the gate."""
        offset = place - self.place - self.velocity * (tick - self.tick)
        slack_m = GATE_GROWTH_M_S * max(tick - self.tick - 1, 0) / RATE_HZ
        if abs(self.velocity) * RATE_HZ < 0.2:
            return abs(offset) / (GATE_ACROSS_M + slack_m)
        offset *= abs(self.velocity) / self.velocity
        return abs(
            complex(offset.real / (GATE_ALONG_M + slack_m), offset.imag / (GATE_ACROSS_M + slack_m / 3))
        )


@dataclass(eq=False)
class _View:
    """One sensor's body id, and what it was last matched to."""

    person: _Person
    tick: int
    left: complex


@dataclass(eq=False, slots=True)
class _Row:
    index: int
    tick: int
    sensor: int
    body_id: int
    place: complex
    height_m: float
    left: complex


class PeopleTracker:
    def __init__(self, sides_known: Sequence[bool]) -> None:
        self._sides_known = sides_known
        self._people: list[_Person] = []
        self._views: dict[tuple[int, int], _View] = {}
        self._last_id = 0

    @property
    def ids(self) -> set[int]:
        return {person.id for person in self._people}

    def forget(self) -> None:
        self._people, self._views = [], {}

    def assign(self, sightings: Sightings) -> tuple[Ints, Bools]:
        """Per row: the person's id, or 0 for a row to ignore, and whether to swap its sides."""
        ids, swaps = [0] * len(sightings.ticks), [False] * len(sightings.ticks)
        for tick, rows in groupby(_rows(sightings), lambda row: row.tick):
            self._drop_stale(tick)
            self._match(list(rows), tick)
            for person in self._people:
                for row in person.seen_by.values():
                    ids[row.index], swaps[row.index] = person.id, self._orient(row, person)
                if person.seen_by:
                    self._advance(person, tick)
            self._merge_doubles(tick)
        return np.array(ids, np.int64), np.array(swaps, bool)

    def _drop_stale(self, tick: int) -> None:
        self._people = [person for person in self._people if tick - person.tick <= FORGET_TICKS]
        self._views = {key: view for key, view in self._views.items() if tick - view.tick <= GLITCH_TICKS}
        for person in self._people:
            person.seen_by = {}

    def _match(self, rows: list[_Row], tick: int) -> None:
        """Closest pairs first, with a liking for the match of the tick before."""
        pairs = []
        for row in rows:
            view = self._views.get((row.sensor, row.body_id))
            for person in self._people:
                if person.tick == tick - 1 and abs(row.place - person.place) > _FAR_M:
                    continue
                cost = person.distance(row.place, tick) * (0.7 if view and view.person is person else 1)
                if cost < 1:
                    pairs.append((cost, row, person))
        matched = set()
        for _, row, person in sorted(pairs, key=lambda pair: pair[0]):
            if row not in matched and row.sensor not in person.seen_by:
                person.seen_by[row.sensor] = row
                matched.add(row)
        for row in rows:
            if row not in matched and (row.sensor, row.body_id) not in self._views:
                self._welcome(row)

    def _welcome(self, row: _Row) -> None:
        for person in self._people:  # Another sensor may have found the newcomer in this same tick.
            if row.sensor not in person.seen_by and person.distance(row.place, row.tick) < 1:
                person.seen_by[row.sensor] = row
                return
        self._last_id += 1
        self._people.append(_Person(self._last_id, row.tick, row.place, row.height_m, row.left))
        self._people[-1].seen_by[row.sensor] = row

    def _orient(self, row: _Row, person: _Person) -> bool:
        """Follow the person's left; where the view is too side-on to tell, follow the view's own past."""
        view = self._views.get((row.sensor, row.body_id))
        agreement = (row.left * person.left.conjugate()).real
        if abs(agreement) < 0.3 and view and view.person is person:
            agreement = (row.left * view.left.conjugate()).real
        swap = agreement < 0 and not self._sides_known[row.sensor]
        row.left = -row.left if swap else row.left
        self._views[row.sensor, row.body_id] = _View(person, row.tick, row.left)
        return swap

    def _advance(self, person: _Person, tick: int) -> None:
        rows, elapsed = person.seen_by.values(), max(tick - person.tick, 1)
        moved = sum(row.place for row in rows) / len(rows) - person.place
        sunk_m = person.height_m - sum(row.height_m for row in rows) / len(rows)
        left = person.left + sum(row.left for row in rows) / len(rows) * elapsed
        person.left = left / (abs(left) or 1)
        person.velocity += (moved / elapsed - person.velocity) * max(0.15, 1 / max(person.age, 1))
        person.place, person.tick, person.age = person.place + moved, tick, person.age + 1
        person.height_m -= sunk_m * 0.1
        if sunk_m < 0.05:  # Sitting down moves the pelvis backwards too.
            forward_m = (person.velocity * (-1j * person.left).conjugate()).real
            person.forwards_m = min(person.forwards_m + forward_m * elapsed, BACKWARDS_M)
        if person.forwards_m < 0 and not any(self._sides_known[row.sensor] for row in rows):
            person.left, person.forwards_m = -person.left, BACKWARDS_M

    def _merge_doubles(self, tick: int) -> None:
        """Two people cannot stand in one place. If no sensor has seen both, they are one."""
        for older, younger in combinations(self._people, 2):
            if older.seen_by.keys() & younger.seen_by.keys():
                younger.companions.add(older.id)
            elif (
                younger.seen_by
                and older.seen_by
                and older.id not in younger.companions
                and older.distance(younger.place, tick) < 0.8
            ):
                self._people.remove(younger)
                for view in self._views.values():
                    view.person = older if view.person is younger else view.person
                return


def _rows(sightings: Sightings) -> list[_Row]:
    pelvis_m = body.pelvis(sightings.positions_m).astype(float)
    left = unit(body.leftward(sightings.positions_m)[:, :2]).astype(float)
    keep = np.flatnonzero(np.isfinite(pelvis_m[:, 0]))
    columns = (sightings.ticks, sightings.sensors, sightings.body_ids, pelvis_m[:, 0] + 1j * pelvis_m[:, 1])
    columns += (pelvis_m[:, 2], left[:, 0] + 1j * left[:, 1])  # type: ignore[assignment]
    return list(map(_Row, keep.tolist(), *(column[keep].tolist() for column in columns)))
