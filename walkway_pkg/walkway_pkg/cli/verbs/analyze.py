"""Measure gait in bags, skeleton files or folders with one file per sensor.

Writes result.json, steps.csv, events.csv and report.html per input, and for several inputs also
trials.csv and one steps.csv of them all. With --json and no --out, it only prints.
"""

from __future__ import annotations

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from gait_pkg.result_file import findings_in
from recording_pkg.study import Trial
from walkway_pkg.batch import Job, result_folders, run_jobs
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
    parser.add_argument("--subject", metavar="CODE", help="shown in the report")
    parser.add_argument("--age", type=float, metavar="YEARS", help="chooses the report's reference values")
    parser.add_argument("--sex", type=str.lower, choices=("female", "male"))
    add_analysis_options(parser)


def run(args: Namespace) -> int:
    out = args.out or (None if args.json else DEFAULT_OUT)
    jobs, contents = _jobs(args, out), []
    for job, content in zip(jobs, run_jobs(jobs, args.jobs), strict=True):
        contents.append(content)
        progress = f"[{len(contents)}/{len(jobs)}] " * (len(jobs) > 1)
        if "error" in content:
            print(f"{progress}error: {content['error']}", file=sys.stderr)
        elif not args.json:
            print(progress + _describe(content, job.folder), flush=True)
        elif progress:
            print(progress + job.source, file=sys.stderr)
        if args.json:
            print(json.dumps(content), flush=True)
    if out and len(jobs) > 1:
        write_batch_tables(contents, out)
    return int(any("error" in content for content in contents))


def _jobs(args: Namespace, out: Path | None) -> list[Job]:
    subject = {"code": args.subject, "age_years": args.age, "sex": args.sex}
    settings = replace(analysis_settings(args), subject={k: v for k, v in subject.items() if v is not None})
    if out is None:
        return [Job(source, settings) for source in args.inputs]
    folders = [out] if args.out and len(args.inputs) == 1 else result_folders(args.inputs, out)
    if not args.out:
        folders = [Path(s) if Trial.is_at(Path(s)) else f for s, f in zip(args.inputs, folders, strict=True)]
    outputs = [folder / name for folder in folders for name in TRIAL_FILES]
    outputs += [out / name for name in BATCH_FILES if len(folders) > 1]
    refuse_overwriting(outputs, [*args.inputs, *filter(None, [args.calibration])])
    return [
        Job(s, settings, folder, not args.no_report) for s, folder in zip(args.inputs, folders, strict=True)
    ]


def _describe(content: Mapping[str, Any], folder: Path | None) -> str:
    lines = [f"{content['source']} -> {folder}"]
    for person in content["people"]:
        summary = person["summary"]
        figures = [text.format(summary[key]) for key, text in _FIGURES if summary[key] is not None]
        lines.append(", ".join([f"  person {person['id']}: {summary['used_steps']} steps used", *figures]))
        if test := person["protocol"]:
            time = "no time" if test["time_s"] is None else f"{test['time_s']:.2f} s"
            lines.append(f"    {test['name']}: {time}")
    return "\n".join([*lines, *verdict_lines(findings_in(content))])
