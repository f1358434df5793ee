"""Who of the people in a recording is to be looked at."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from core_pkg import body
from core_pkg.errors import InputError
from core_pkg.findings import Finding
from core_pkg.recording import Patient, Recording
from core_pkg.signals import norm
from gait_pkg.results import Person
from walkway_pkg.offline import codes

_PATIENT_REACH_M = 0.4


def choose_people(
    people: Sequence[Person], recording: Recording, chosen: int | None
) -> tuple[list[Person], list[Finding]]:
    """The person to look at first, and what to know about them."""
    ids = ", ".join(str(person.id) for person in people)
    if chosen is not None and not (people := [person for person in people if person.id == chosen]):
        raise InputError(recording.source, f"no person {chosen}; the people are: {ids or 'none'}")
    if not people:
        return [], [codes.NOBODY_SEEN.found("too few strides: nobody was seen")]
    patient = _find_patient(people, recording.patient)
    ranked = sorted(
        people, key=lambda one: (one is not patient, -one.gait.summary["used_steps"], -_range_m(one))
    )
    walkers = sum(person.gait.summary["used_steps"] > 1 for person in people)
    findings = list(ranked[0].findings)
    if walkers > 1 and not patient:
        text = f"{walkers} people walked; person {ranked[0].id} took most steps. Choose with --person"
        findings.insert(0, codes.SEVERAL_WALKERS.found(text))
    return ranked, findings


def _range_m(person: Person) -> float:
    """The size of the floor that they covered. It tells a walker with no usable step from a bystander."""
    path_m = body.pelvis(person.track.positions_m)[:, :2]
    return float(np.nan_to_num(norm(np.fmax.reduce(path_m) - np.fmin.reduce(path_m))))


def _find_patient(people: Sequence[Person], patient: Patient | None) -> Person | None:
    if patient is None:
        return None

    def distance_m(person: Person) -> float:
        near = person.track.between(patient.stamp_s - 0.1, patient.stamp_s + 0.1)
        return float(
            np.fmin.reduce(norm((body.pelvis(near.positions_m) - patient.position_m)[:, :2]), initial=np.inf)
        )

    nearest = min(people, key=distance_m)
    return nearest if distance_m(nearest) < _PATIENT_REACH_M else None
