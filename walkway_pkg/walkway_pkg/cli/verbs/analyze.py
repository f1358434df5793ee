"""Measure gait in bags, skeleton files or folders with one file per sensor.

Writes result.json, steps.csv, events.csv, angles.csv and report.html per input, and for several inputs
also trials.csv and one steps.csv of them all. With --json and no --out, it only prints.
The folder of a study, project, subject or visit stands for its trials. Of several inputs, only those are
analysed whose recording, settings or code changed since the last run.
"""

from __future__ import annotations

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from gait_pkg.result_file import findings_in
from recording_pkg.study import Trial
from walkway_pkg.batch import Job, Outcome, result_folders, run_batch
from walkway_pkg.batch.progress import Progress
from walkway_pkg.batch.studies import subject_of, trials_under
from walkway_pkg.cli.analysis_options import add_analysis_options, analysis_settings
from walkway_pkg.cli.verdicts import verdict_lines
from walkway_pkg.outputs import BATCH_FILES, TRIAL_FILES, refuse_overwriting, write_batch_tables

DEFAULT_OUT = Path("out")
_FIGURES = (
    ("speed_m_s", "{:.2f} m/s"),
    ("cadence_steps_min", "{:.0f} steps/min"),
    ("step_length_m", "step length {:.3f} m"),
    ("step_width_m", "width {:.3f} m"),
    ("step_time_s", "time {:.3f} s"),
)


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="INPUT")
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help=f"default: {DEFAULT_OUT}/<name>, or a trial's own folder"
    )
    parser.add_argument("--json", action="store_true", help="print one line of JSON per input")
    parser.add_argument("--no-report", action="store_true", help="write no report.html")
    parser.add_argument("--jobs", type=int, metavar="N", help="default: all cores")
    parser.add_argument("--force", action="store_true", help="analyse unchanged inputs too")
    parser.add_argument("--subject", metavar="CODE", help="shown in the report")
    parser.add_argument("--age", type=float, metavar="YEARS", help="chooses the report's reference values")
    parser.add_argument("--sex", type=str.lower, choices=("female", "male"))
    add_analysis_options(parser)


def run(args: Namespace) -> int:
    out = args.out or (None if args.json else DEFAULT_OUT)
    jobs = _jobs(args, out)
    progress, contents = Progress(len(jobs)), []
    try:
        for job, outcome in zip(jobs, run_batch(jobs, args.jobs, force=args.force), strict=True):
            progress.count(outcome)
            _show(job, outcome, progress, as_json=args.json)
            contents.append(_for_tables(outcome.content))
    except KeyboardInterrupt:
        if out and len(jobs) > 1:
            done = f"{progress.done} of {len(jobs)}"
            print(f"stopped after {done}; the same command goes on from there", file=sys.stderr)
        raise
    if out and len(jobs) > 1:
        write_batch_tables(contents, out)
        print(f"{progress}; the tables are in {out}", file=sys.stderr)
    return int(progress.failed > 0)


def _jobs(args: Namespace, out: Path | None) -> list[Job]:
    settings = analysis_settings(args)
    subject = {"code": args.subject, "age_years": args.age, "sex": args.sex}
    given = {key: value for key, value in subject.items() if value is not None}
    jobs = []
    for source, folder in zip(args.inputs, _folders(args, out), strict=True):
        trials = trials_under(Path(source))
        if trials is None:
            own = replace(settings, subject=subject_of(Path(source)) | given)
            jobs.append(Job(source, own, folder, not args.no_report))
        for trial in trials or ():
            own = replace(settings, subject=subject_of(trial) | given)
            where = folder and (folder / trial.relative_to(source) if args.out else trial)
            jobs.append(Job(str(trial), own, where, not args.no_report))

    outputs = [job.folder / name for job in jobs if job.folder for name in TRIAL_FILES]
    outputs += [out / name for name in BATCH_FILES if out and len(jobs) > 1]
    refuse_overwriting(outputs, [*args.inputs, *filter(None, [args.calibration, args.norms])])
    return jobs


def _folders(args: Namespace, out: Path | None) -> Sequence[Path | None]:
    """Where each input's files go."""
    if out is None:
        return [None] * len(args.inputs)
    if args.out and len(args.inputs) == 1:
        return [out]
    folders = result_folders(args.inputs, out)
    if args.out:
        return folders
    sources = map(Path, args.inputs)
    return [own if Trial.is_at(own) else folder for own, folder in zip(sources, folders, strict=True)]


def _show(job: Job, outcome: Outcome, progress: Progress, *, as_json: bool) -> None:
    content = outcome.content
    count = f"[{progress.done}/{progress.total}] " if progress.total > 1 else ""
    heading = count + job.source + (" (unchanged)" if outcome.unchanged else "")
    if "error" in content:
        print(f"{count}error: {content['error']}", file=sys.stderr)
    elif not as_json:
        print(f"{heading} -> {job.folder}\n{_describe(content)}", flush=True)
    elif count:
        print(heading, file=sys.stderr)
    if as_json:
        print(json.dumps(content), flush=True)


def _for_tables(content: Mapping[str, Any]) -> Mapping[str, Any]:
    """Without the bulk that no table needs, which a study of thousands would pile up."""
    if "people" not in content:
        return content
    people = []
    for person in content["people"]:
        kinematics = person["kinematics"] and {"summary": person["kinematics"]["summary"]}
        people.append({**person, "kinematics": kinematics, "events": [], "passes": [], "norms": None})
    return {**content, "people": people}


def _describe(content: Mapping[str, Any]) -> str:
    lines = []
    for person in content["people"]:
        summary = person["summary"]
        figures = [text.format(summary[key]) for key, text in _FIGURES if summary[key] is not None]
        lines.append(", ".join([f"  person {person['id']}: {summary['used_steps']} steps used", *figures]))
        if test := person["protocol"]:
            time = "no time" if test["time_s"] is None else f"{test['time_s']:.2f} s"
            lines.append(f"    {test['name']}: {time}")
    return "\n".join([*lines, *verdict_lines(findings_in(content))])
