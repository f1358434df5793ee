"""Sort results into the walks that count and those that do not."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.findings import Finding
from gait_pkg.posture import FEW_SAMPLES, UNEQUAL_RATIO
from gait_pkg.precision.model import View
from gait_pkg.result_file import findings_in
from gait_pkg.results import Step
from gait_pkg.steps.codes import HIDDEN_FOOT
from report_pkg.change.measures import MEASURES, Content, figure_at, posture_passes, values_of
from report_pkg.numerics import present
from report_pkg.several.codes import DISCARDED_TRIAL, UNLIKE_WALKS, UNSURE_ENTROPY
from report_pkg.several.left_out import BadTrial, Failure, bad_trial, cautions

MIN_STEPS = 2
_STEP_FIGURES = [one.name for one in fields(Step) if one.type == "float"]


@dataclass(frozen=True, eq=False)
class Walk:
    """The first person of a result."""

    source: str
    summary: Content
    steps: list[Step]  # The used ones.
    values: list[float]  # [measure]
    samples: list[float]  # The length of each pass, for its entropy.
    method: str
    test: str
    subject: str
    findings: tuple[Finding, ...]
    view: View


@dataclass(eq=False)
class Walks:
    usable: list[Walk] = field(default_factory=list)
    failed: list[Failure] = field(default_factory=list)
    bad_trials: list[BadTrial] = field(default_factory=list)
    discarded: list[str] = field(default_factory=list)

    @property
    def sources(self) -> list[str]:
        return [walk.source for walk in self.usable]

    @property
    def values(self) -> Floats:
        """[walk, measure]"""
        return np.reshape([walk.values for walk in self.usable], (-1, len(MEASURES)))

    @property
    def findings(self) -> list[Finding]:
        return [
            *(trial.finding for trial in self.bad_trials),
            *cautions((walk.source, walk.findings) for walk in self.usable),
            *(
                DISCARDED_TRIAL.found(f"{s}: the trial was discarded, and does not count")
                for s in self.discarded
            ),
        ]


def gather(contents: Iterable[Content], *, include_bad: bool = False) -> Walks:
    walks, firsts = Walks(), dict[str, str]()
    for content in contents:
        source = str(content.get("source", ""))
        if content.get("discarded"):
            walks.discarded.append(source)
            continue
        if error := content.get("error") or _unusable(content, source, firsts):
            walks.failed.append(Failure(source, error))
            continue
        walk = walk_of(content)
        if bad := bad_trial(source, walk.findings, included=include_bad):
            walks.bad_trials.append(bad)
        if include_bad or not bad:
            walks.usable.append(walk)
    return walks


def _unusable(content: Content, source: str, firsts: dict[str, str]) -> str | None:
    """Why it cannot count. `firsts` gathers the first source of each summary, which tells copies."""
    people = content.get("people")
    if not people or (people[0]["summary"].get("used_steps") or 0) < MIN_STEPS:
        return f"{source}: fewer than {MIN_STEPS} steady steps"
    key = json.dumps(people[0]["summary"], sort_keys=True)
    if key in firsts:
        return f"{source}: the same walk as {firsts[key]}"
    firsts[key] = source
    return None


def walk_of(content: Content) -> Walk:
    person, settings = content["people"][0], content.get("settings") or {}
    test = person.get("protocol") or {}
    age = "" if "ci95" in person["summary"] else "before intervals"  # Its steps were found in another way.
    findings = findings_in(content)
    return Walk(
        source=str(content.get("source", "")),
        summary=person["summary"],
        steps=[_step(row) for row in person.get("steps", ()) if row["used"]],
        values=values_of(person),
        samples=[figure_at(one, ("samples",)) for one in posture_passes(person)],
        method=_joined(settings.get("fusion"), settings.get("detector"), content.get("version"), age),
        test=_joined(test.get("name"), test.get("pace")) or "no test",
        subject=_joined((content.get("subject") or {}).get("code")),
        findings=findings,
        view=View(any(one.code == HIDDEN_FOOT.code for one in findings), bool(person.get("treadmill"))),
    )


def _step(row: Content) -> Step:
    figures: dict[str, Any] = {name: figure_at(row, (name,)) for name in _STEP_FIGURES}
    return Step(side=str(row["side"]), **figures)


def _joined(*words: object) -> str:
    return ", ".join(str(word) for word in words if word)


def entropy_doubts(groups: Sequence[Walks]) -> tuple[list[Finding], bool]:
    """Findings, and whether passes are so unequal that entropy must not count."""
    samples = [present([n for walk in group.usable for n in walk.samples]) for group in groups]
    lengths = [float(np.median(one)) for one in samples if len(one)]
    if not lengths:
        return [], False
    low, high = min(lengths), max(lengths)
    texts = []
    if low < FEW_SAMPLES:
        texts.append(f"passes of {low:.0f} samples are short for sample entropy, which needs {FEW_SAMPLES}")
    if unequal := high > UNEQUAL_RATIO * low:
        texts.append(f"sample entropy does not count: passes of {low:.0f} and {high:.0f} samples are unequal")
    return [UNSURE_ENTROPY.found(text) for text in texts], unequal


def likeness_doubts(groups: Sequence[Walks]) -> list[Finding]:
    walks = [walk for group in groups for walk in group.usable]
    kinds = {
        "the walks were analysed by different methods, which alone can differ": {w.method for w in walks},
        "the walks are of different subjects": {w.subject for w in walks} - {""},
    }
    for group in groups:  # Between groups, another pace may be the very question.
        if len(tests := {walk.test for walk in group.usable}) > 1:
            kinds["walks of different tests or paces count together"] = tests
    return [
        UNLIKE_WALKS.found(f"{text} ({'; '.join(sorted(names))})")
        for text, names in kinds.items()
        if len(names) > 1
    ]
