"""Average the trials of a walk test, of which at least two must be valid."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace

from gait_pkg.protocols.trials import mean_of_trials
from gait_pkg.result_file import plain
from walkway_pkg.analysis_options import add_analysis_options, analysis_settings
from walkway_pkg.pipeline import analyze


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="RECORDING")
    add_analysis_options(parser)


def run(args: Namespace) -> int:
    settings = analysis_settings(args)
    trials = [analyze(path, settings).people for path in args.inputs]
    print(json.dumps(plain(mean_of_trials([p[0].protocol if p else None for p in trials])), indent=2))
    return 0
