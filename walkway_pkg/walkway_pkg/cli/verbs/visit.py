"""Write one report across a visit's walks, with the change since the last visit.

An INPUT is a recording, a result.json, or a trial or visit folder. The report, visit.html, plays the
two visits side by side. For a visit in a study folder, the subject's last visit is found by itself.
"""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from functools import partial
from pathlib import Path

from core_pkg.errors import InputError
from core_pkg.files import write_text
from report_pkg.visit import render
from walkway_pkg.cli.analysis_options import add_analysis_options, analysis_settings
from walkway_pkg.outputs import refuse_overwriting
from walkway_pkg.visits import clip_of, load_visit, visit_before

DEFAULT_OUT = Path("out")


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="INPUT")
    parser.add_argument("--before", nargs="+", action="extend", metavar="INPUT", help="the earlier visit")
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help=f"default: {DEFAULT_OUT}, or a visit's own folder"
    )
    parser.add_argument("--include-bad", action="store_true", help="count trials whose verdict is bad")
    parser.add_argument("--jobs", type=int, metavar="N", help="default: all cores")
    parser.add_argument("--subject", metavar="CODE", help="shown in the report")
    parser.add_argument("--age", type=float, metavar="YEARS", help="chooses the report's reference values")
    parser.add_argument("--sex", type=str.lower, choices=("female", "male"))
    add_analysis_options(parser)


def run(args: Namespace) -> int:
    subject = {"code": args.subject, "age_years": args.age, "sex": args.sex}
    settings = replace(analysis_settings(args), subject={k: v for k, v in subject.items() if v is not None})
    folder = Path(args.inputs[0])
    in_study = len(args.inputs) == 1 and (folder / "visit.json").is_file()
    earlier = args.before or ([found] if in_study and (found := visit_before(folder)) else [])
    page = (args.out or (folder if in_study else DEFAULT_OUT)) / "visit.html"
    refuse_overwriting([page], [*args.inputs, *earlier])

    visit = load_visit(args.inputs, settings, args.jobs)
    before = load_visit(earlier, settings, args.jobs) if earlier else None
    walks = [*visit.walks, *(before.walks if before else ())]
    errors = [walk.content["error"] for walk in walks if "error" in walk.content]
    for error in errors:
        print(f"error: {error}", file=sys.stderr)
    if not any(walk.is_analysed for walk in visit.walks):
        raise InputError(args.inputs[0], "there is no walk to report on")
    write_text(page, render(visit, before, partial(clip_of, settings=settings), include_bad=args.include_bad))
    print(f"Report: {page}")
    return int(bool(errors))
