"""Agreement of two systems that recorded the same walks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.errors import CalibrationError
from core_pkg.findings import Finding
from core_pkg.signals import mean_present
from gait_pkg.results import TrialResult
from report_pkg.agreement.alignment import joint_agreement
from report_pkg.agreement.levels import parameters_of
from report_pkg.agreement.pairing import PairedWalk, pair_up
from report_pkg.numerics import FORMAT, for_json, undefined_is_nan
from report_pkg.several.codes import UNLIKE_WALKS, UNSURE_PAIRING
from report_pkg.several.left_out import BadTrial, Failure, bad_trial, cautions, told

_AXES = ("forward", "sideways", "vertical")


def agree_walks(
    pairs: Iterable[tuple[TrialResult, TrialResult]],
    subjects: Sequence[str] | None = None,
    *,
    include_bad: bool = False,
) -> dict[str, Any]:
    """Each pair is one walk by A and by the reference B. Without `subjects`, each walk is a subject."""
    walks, counted, rows = list[PairedWalk](), list[TrialResult](), list[dict[str, Any]]()
    failed, bad_trials = list[Failure](), list[BadTrial]()
    for index, (a, b) in enumerate(pairs):
        subject = subjects[index] if subjects else str(index + 1)
        row = {"a": a.source, "b": b.source, "subject": subject}
        try:
            walk = pair_up(a, b, subject)
        except CalibrationError as error:
            failed.append(Failure(a.source, f"{a.source} and {b.source}: {error}"))
            rows.append({**row, "error": failed[-1].error})
            continue
        bad = [one for r in (a, b) if (one := bad_trial(r.source, r.findings, included=include_bad))]
        bad_trials += bad
        if include_bad or not bad:
            walks.append(walk)
            counted += [a, b]
            rows.append({**row, **_described(walk)})
    with undefined_is_nan():
        parameters = parameters_of(walks)
    findings = [
        *(trial.finding for trial in bad_trials),
        *cautions((result.source, result.findings) for result in counted),
        *_pairing_doubts(walks, subjects_named=bool(subjects)),
        *_test_doubts(walks, counted),
    ]
    result = {"format": FORMAT, "parameters": parameters, "walks": rows, "joints": _joints(walks)}
    return dict(for_json({**result, **told(failed, bad_trials, findings)}))


def _described(walk: PairedWalk) -> dict[str, Any]:
    return {
        "offset_s": walk.alignment.offset_s,
        "rotation_deg": walk.alignment.pose.angle_deg,
        "residual_m": walk.alignment.residual_m,
        "ambiguous": walk.alignment.ambiguous,
        "steps_a": walk.used_steps[0],
        "steps_b": walk.used_steps[1],
        "matched": len(walk.matches),
    }


def _pairing_doubts(walks: Sequence[PairedWalk], *, subjects_named: bool) -> list[Finding]:
    texts = []
    for walk in walks:
        source = walk.sources[0]
        if walk.alignment.ambiguous:
            texts.append(f"{source}: the alignment may be off by a stride; raise an arm before each walk")
        if 2 * len(walk.matches) < min(walk.used_steps):
            texts.append(f"{source}: only {len(walk.matches)} steps match the reference's")
    if len(walks) > 1 and not subjects_named:
        texts.append("each walk was taken as another subject; if some repeat, give --subjects")
    return [UNSURE_PAIRING.found(text) for text in texts]


def _test_doubts(walks: Sequence[PairedWalk], results: Sequence[TrialResult]) -> list[Finding]:
    tests = [test for result in results if (test := result.people[0].protocol)]
    texts = []
    if len({tuple(map(test.get, ("name", "distance_m", "pace", "timed_m"))) for test in tests}) > 1:
        texts.append("the walks are of different tests or paces, which inflates every ICC")
    if tests and (untimed := [walk.sources[0] for walk in walks if not np.isfinite(walk.test_times_s).all()]):
        texts.append(f"{', '.join(untimed)}: not a valid test by both systems, so the time does not count")
    return [UNLIKE_WALKS.found(text) for text in texts]


def _joints(walks: Sequence[PairedWalk]) -> dict[str, dict[str, float]]:
    """As Geerse et al. do: the mean over each subject's walks, and then over the subjects."""
    found: dict[str, dict[str, list[Floats]]] = defaultdict(lambda: defaultdict(list))
    for walk in walks:
        for joint, coefficients in joint_agreement(walk.alignment).items():
            found[joint][walk.subject].append(np.array(coefficients, float))
    joints = {}
    for joint, subjects in found.items():
        means = np.array([mean_present(np.array(own), axis=0) for own in subjects.values()])
        joints[joint] = dict(zip(_AXES, mean_present(means, axis=0), strict=True))
    return joints
