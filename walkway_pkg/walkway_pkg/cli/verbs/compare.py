"""Tell whether one person's gait differs between two groups of walks.

An INPUT is a recording, a result.json, or a trial or visit folder. It takes four walks a group to tell.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from report_pkg.change import compare, render_comparison
from report_pkg.change.comparison import ALPHA
from report_pkg.change.comparison_report import tables, verdict
from walkway_pkg.cli.analysis_options import add_analysis_options, analysis_settings
from walkway_pkg.cli.statistics_output import add_include_bad, add_output_options, deliver
from walkway_pkg.saved_walks import load_walks


def configure(parser: ArgumentParser) -> None:
    for group in ("--before", "--after"):
        parser.add_argument(group, required=True, nargs="+", action="extend", metavar="INPUT")
    parser.add_argument("--alpha", type=float, default=ALPHA, help=f"the false-alarm rate; default: {ALPHA}")
    parser.add_argument("--jobs", type=int, metavar="N", help="default: all cores")
    add_include_bad(parser)
    add_output_options(parser, "compare")
    add_analysis_options(parser)


def run(args: Namespace) -> int:
    before, after = load_walks([args.before, args.after], analysis_settings(args), args.jobs)
    result = compare(before, after, args.alpha, include_bad=args.include_bad)
    return deliver(args, args.before + args.after, result, verdict(result), tables(result), render_comparison)
