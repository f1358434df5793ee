"""The demo that needs no ROS: two visits of a simulated patient, whose limp has eased by the second."""

from __future__ import annotations

import shutil
import tempfile
import time
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from core_pkg.files import write_text
from gait_pkg.results import TrialResult
from recording_pkg.bags.exporter import BagExporter
from recording_pkg.study import Study, Trial
from report_pkg import trust, visit
from sim_pkg.lab import simulate
from sim_pkg.walker import Walk, walk
from walkway_pkg.batch.studies import subject_of
from walkway_pkg.demo import output
from walkway_pkg.outputs import write_result
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings
from walkway_pkg.visits import clip_of, visit_of_trials

_RIG = "mueller"
_PROJECT, _SUBJECT, _AGE_YEARS = "demo", "simulated", 71
_WALKS_PER_VISIT = 4  # The fewest that can tell a change.
_BETWEEN_WALKS_S = 90
_DAY_S = 86400
_COURSE = Walk(start_m=(-0.2, 0.0), distance_m=10.2, height_m=1.66)
# Each walk's pace as a share of its visit's, since nobody walks twice alike.
_PACES = (0.98, 1.02, 0.99, 1.01)


@dataclass(frozen=True)
class _Visit:
    name: str
    days_ago: int
    walk: Walk


_VISITS = (
    _Visit(
        "baseline",
        42,
        replace(_COURSE, speed_m_s=0.8, cadence_steps_min=94, length_asymmetry=0.3, time_asymmetry=0.14),
    ),
    _Visit(
        "follow-up",
        0,
        replace(_COURSE, speed_m_s=1.05, cadence_steps_min=106, length_asymmetry=0.12, time_asymmetry=0.06),
    ),
)


def run_offline_demo(out: Path) -> None:
    output.claim(out)
    with tempfile.TemporaryDirectory(prefix="walkway-demo-") as scratch:
        made = Path(scratch)
        study = Study(made / "study")
        study.add_subject(_PROJECT, _SUBJECT, date.today().year - _AGE_YEARS, "female")
        for number, planned in enumerate(_VISITS):
            print(
                f"Simulating the {planned.name} visit: {_WALKS_PER_VISIT} walks past six Kinects", flush=True
            )
            for index in range(_WALKS_PER_VISIT):
                trial = _record(study, planned, index, seed=number * _WALKS_PER_VISIT + index)
                result = _analyse(trial, out / trial.bag.relative_to(made))
        first, second = (visit_of_trials(study.trials(_PROJECT, _SUBJECT, one.name)) for one in _VISITS)
        write_text(made / "visit.html", visit.render(second, first, clip_of))
        shutil.copytree(trial.bag, made / "bag")
        write_result(replace(result, source=str(out / "bag")), made)
        output.deliver(made, out)
    used_steps = result.people[0].summary["used_steps"] if result.people else 0
    print(f"\nThe last walk. {trust.headline(result.verdict, used_steps)}.")
    print(f"Bag:    {out / 'bag'}\nResult: {out / 'result.json'}\nReport: {out / 'report.html'}")
    print(f"\nBoth visits, side by side.\nStudy:  {out / 'study'}\nReport: {out / 'visit.html'}")


def _record(study: Study, planned: _Visit, index: int, seed: int) -> Trial:
    start_s = round(time.time()) - planned.days_ago * _DAY_S - (_WALKS_PER_VISIT - index) * _BETWEEN_WALKS_S
    motion = walk(replace(planned.walk, speed_m_s=planned.walk.speed_m_s * _PACES[index], seed=seed))
    lab = simulate(_RIG, motion, seed)
    streams = tuple(stream.shifted(start_s) for stream in lab.recording.streams)
    trial = study.add_trial(_PROJECT, _SUBJECT, planned.name, start_s, state="complete", decision="kept")
    BagExporter().write(replace(lab.recording, streams=streams, calibration=lab.calibration), trial.bag)
    return trial


def _analyse(trial: Trial, final_place: Path) -> TrialResult:
    result = replace(analyze(trial.bag, Settings(subject=subject_of(trial.folder))), source=str(final_place))
    write_result(result, trial.folder)
    return result
