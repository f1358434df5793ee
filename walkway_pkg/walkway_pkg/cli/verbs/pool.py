"""Pool a visit's walks into one result with 95 % intervals, and say how many more walks are needed.

An INPUT is a recording, a result.json, or a trial or visit folder.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from core_pkg.errors import ConfigError
from report_pkg.change import pool, render_pooled
from report_pkg.change.pooling_report import tables, verdict
from walkway_pkg.cli.analysis_options import add_analysis_options, analysis_settings
from walkway_pkg.cli.statistics_output import add_include_bad, add_output_options, deliver
from walkway_pkg.saved_walks import load_walks


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="INPUT")
    parser.add_argument(
        "--precision",
        action="append",
        default=[],
        metavar="MEASURE=VALUE",
        help="half the width that the interval should have, as in speed_m_s=0.03; repeat it",
    )
    parser.add_argument("--jobs", type=int, metavar="N", help="default: all cores")
    add_include_bad(parser)
    add_output_options(parser, "pool")
    add_analysis_options(parser)


def run(args: Namespace) -> int:
    precision = dict(map(_wanted, args.precision))
    (walks,) = load_walks([args.inputs], analysis_settings(args), args.jobs)
    result = pool(walks, precision, include_bad=args.include_bad).to_dict()
    status = deliver(args, args.inputs, result, verdict(result), tables(result), render_pooled)
    return status if result["walks"] else 1


def _wanted(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name.strip().lower(), float(value.replace(",", "."))
    except ValueError as error:
        raise ConfigError(f"--precision {text}: expected MEASURE=VALUE, as in speed_m_s=0.03") from error
