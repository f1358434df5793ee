"""Follow one person's gait over visits, on control charts.

Give a subject's folder of a study, or one INPUT per visit in order of time, or --visit for each visit.
An INPUT is a recording, a result.json, or a trial or visit folder.
"""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from core_pkg.errors import ConfigError, InputError
from formats_pkg.reading import choose_reader
from report_pkg.change import render_trend, trend
from report_pkg.change.visits_report import tables, verdict
from walkway_pkg.cli.analysis_options import add_analysis_options, analysis_settings
from walkway_pkg.cli.statistics_output import add_include_bad, add_output_options, deliver
from walkway_pkg.saved_walks import has_trials, load_walks, visits_in


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="*", type=Path, metavar="INPUT")
    parser.add_argument("--visit", nargs="+", action="append", metavar=("NAME", "INPUT"), help="repeat it")
    parser.add_argument(
        "--baseline",
        type=int,
        metavar="N",
        help="visits that set the limits; default: the steady first ones",
    )
    parser.add_argument("--jobs", type=int, metavar="N", help="default: all cores")
    add_include_bad(parser)
    add_output_options(parser, "trend")
    add_analysis_options(parser)


def run(args: Namespace) -> int:
    visits = _visits(args)
    walks = load_walks(list(visits.values()), analysis_settings(args), args.jobs)
    result = trend(dict(zip(visits, walks, strict=True)), args.baseline, include_bad=args.include_bad)
    inputs = [path for paths in visits.values() for path in paths]
    return deliver(args, inputs, result, verdict(result), tables(result), render_trend)


def _visits(args: Namespace) -> dict[str, list[Path]]:
    if bool(args.inputs) == bool(args.visit) or any(len(visit) < 2 for visit in args.visit or ()):
        raise ConfigError("give either INPUT..., or --visit NAME INPUT... for each visit")
    if path := next(filter(_holds_loose_walks, args.inputs), None):
        raise InputError(path, f"it holds only folders. For one visit, give --visit NAME {path / '*'}")
    given = [(name, list(map(Path, paths))) for name, *paths in args.visit or ()]
    given += [(_name(visit), [visit]) for path in args.inputs for visit in visits_in(path) or [path]]
    names = [name for name, _ in given]
    return {
        name if names.count(name) == 1 else f"{name} ({i})": paths for i, (name, paths) in enumerate(given, 1)
    }


def _holds_loose_walks(path: Path) -> bool:
    """Folders of recordings, where neither a study nor a saved result says which visit they belong to."""
    entries = list(path.iterdir()) if path.is_dir() else []
    only_folders = bool(entries) and all(entry.is_dir() for entry in entries)
    return only_folders and not has_trials(path) and choose_reader(path) == "folder"


def _name(visit: Path) -> str:
    try:
        return str(json.loads((visit / "visit.json").read_bytes())["name"])
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return (visit.resolve().parent if visit.name == "result.json" else visit.resolve()).name
