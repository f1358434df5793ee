"""A visit's walks as one result, since one short pass has few steps."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import isfinite, sqrt
from typing import Any

from core_pkg.errors import ConfigError
from core_pkg.findings import Finding
from core_pkg.schema import suggest
from gait_pkg.precision.errors import Error, Path, errors_of
from gait_pkg.precision.table import ASYMMETRY, table_of
from gait_pkg.results import SIDES
from gait_pkg.summary import interval_around, summarise
from report_pkg.change.measures import MEASURES, Content, figure_at
from report_pkg.change.spread import spread_of
from report_pkg.change.walks import Walk, gather, likeness_doubts
from report_pkg.numerics import FORMAT, for_json, present
from report_pkg.several.codes import TOO_FEW_WALKS
from report_pkg.several.left_out import BadTrial, Failure, told

ADVISED_ON = ("speed_m_s", "cadence_steps_min", "step_length_m")  # Unless a precision is asked for.
Errors = Mapping[Path, Error]


@dataclass(frozen=True)
class Precision:
    """Of one measure, in its stored unit. A precision is half the width of the 95 % interval."""

    label: str
    mean: float
    wanted: float
    reached: float | None
    more_walks: int | None  # 0 once it is reached. None where it is unknown or out of reach.


@dataclass(frozen=True)
class Pooled:
    summary: Mapping[str, Any]  # Shaped like that of one walk in result.json.
    precision: Mapping[str, Precision]  # By the names of the measures that `compare` tests.
    advice: str
    walks: tuple[str, ...]  # The sources that count.
    failed: tuple[Failure, ...]
    bad_trials: tuple[BadTrial, ...]
    findings: tuple[Finding, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(finding.message for finding in self.findings)

    def to_dict(self) -> dict[str, Any]:
        """Fit for JSON."""
        content = {
            "format": FORMAT,
            "walks": self.walks,
            "summary": self.summary,
            "precision": {name: vars(one) for name, one in self.precision.items()},
            "advice": self.advice,
            **told(self.failed, self.bad_trials, self.findings),
        }
        return dict(for_json(content))


def pool(
    walks: Iterable[Content], precision: Mapping[str, float] | None = None, *, include_bad: bool = False
) -> Pooled:
    """Each walk counts equally. `precision` is wanted per measure; by default it is the smallest change."""
    asked = _checked(precision or {})
    gathered = gather(walks, include_bad=include_bad)
    usable = gathered.usable
    errors = [errors_of(table_of(walk.steps), walk.view) for walk in usable]
    precisions = _precisions(usable, errors, asked)
    findings = [*likeness_doubts([gathered]), *gathered.findings]
    if len(usable) < 2:
        text = "one walk cannot show how walks differ, so the intervals are those of that walk alone"
        findings.insert(0, TOO_FEW_WALKS.found(text if usable else "there is no usable walk"))
    return Pooled(
        summary=for_json(_summary(usable, errors)),
        precision=precisions,
        advice=_advice(precisions, list(asked or ADVISED_ON), len(usable)),
        walks=tuple(gathered.sources),
        failed=tuple(gathered.failed),
        bad_trials=tuple(gathered.bad_trials),
        findings=tuple(findings),
    )


def _checked(precision: Mapping[str, float]) -> Mapping[str, float]:
    for name, wanted in precision.items():
        if name not in MEASURES:
            raise ConfigError(f"there is no measure `{name}`; {suggest(name, MEASURES)}")
        if not (isfinite(wanted) and wanted > 0):
            raise ConfigError(f"the precision of {name} is {wanted:g}, and must be above 0")
    return precision


def _summary(walks: Sequence[Walk], errors: Sequence[Errors]) -> dict[str, Any]:
    summary = summarise([])  # It has every key, and each figure is unknown.
    for group in ((), *((name,) for name in (*SIDES, ASYMMETRY))):
        figures = summary[group[0]] if group else summary
        intervals = summary["ci95"][group[0]] if group else summary["ci95"]
        for name in [name for name, interval in intervals.items() if interval is None]:
            path = (*group, name)
            if spread := spread_of(_figures(walks, path), [one.get(path) for one in errors]):
                figures[name] = spread.mean
                intervals[name] = interval_around(spread.mean, spread.reach(spread.walks), path)
        if "used_steps" in figures:
            figures["used_steps"] = round(present(_figures(walks, (*group, "used_steps"))).sum())
    for kind in ("sd", "cv_percent"):
        for name in summary[kind]:
            if len(spreads := present(_figures(walks, (kind, name)))):
                summary[kind][name] = sqrt((spreads**2).mean())
    return summary


def _figures(walks: Sequence[Walk], path: Path) -> list[float]:
    return [figure_at(walk.summary, path) for walk in walks]


def _precisions(
    walks: Sequence[Walk], errors: Sequence[Errors], asked: Mapping[str, float]
) -> dict[str, Precision]:
    precisions = {}
    for column, (name, measure) in enumerate(MEASURES.items()):
        own = [one.get(measure.path[1:]) if measure.path[0] == "summary" else None for one in errors]
        if spread := spread_of([walk.values[column] for walk in walks], own):
            wanted, reach = asked.get(name, measure.least), spread.reach(spread.walks)
            reached = reach if isfinite(reach) else None
            precisions[name] = Precision(
                measure.label, spread.mean, wanted, reached, spread.more_walks(wanted)
            )
    return precisions


def _advice(precisions: Mapping[str, Precision], names: Sequence[str], walks: int) -> str:
    if walks < 2:
        return "Record at least three walks: only then does it show how many are needed."
    needs = {name: precisions[name].more_walks if name in precisions else None for name in names}
    within = {name: _within(name, precisions) for name in names}
    reachable = [name for name in names if needs[name] is not None]
    more = max((needs[name] or 0 for name in reachable), default=0)
    sentences = []
    if reachable:
        lead = f"About {more} more walk{'s' if more > 1 else ''} would give" if more else "These walks give"
        sentences.append(f"{lead} {', '.join(within[name] for name in reachable)}.")
    if beyond := [within[name] for name in names if name not in reachable]:
        sentences.append(f"More such walks are not expected to give {', '.join(beyond)}.")
    return " ".join(sentences)


def _within(name: str, precisions: Mapping[str, Precision]) -> str:
    """As in `step length to ±2 cm`."""
    measure = MEASURES[name]
    what = measure.what[0].lower() + measure.what[1:]
    if name not in precisions:
        return what
    unit = measure.label.removeprefix(measure.what).lstrip(",")
    return f"{what} to ±{measure.scale * precisions[name].wanted:.3g}{unit}"
