"""Average a visit's walk tests: per test and pace, up to three trials, of which two must be valid.

Inputs are recordings, result.json files, or trial and visit folders.
"""

from __future__ import annotations

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from typing import Any

from core_pkg.errors import InputError
from gait_pkg.protocols.trials import FIGURES, mean_of_trials
from walkway_pkg.cli.analysis_options import add_analysis_options, analysis_settings
from walkway_pkg.saved_walks import load_walks


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="INPUT")
    parser.add_argument("--json", action="store_true", help="print one line of JSON per test and pace")
    add_analysis_options(parser)


def run(args: Namespace) -> int:
    (walks,), tests, status = load_walks([args.inputs], analysis_settings(args)), [], 0
    for walk in (walk for walk in walks if "discarded" not in walk):
        if test := walk.get("people") and walk["people"][0].get("protocol"):
            tests.append(test)
        else:
            cause = walk.get("error") or f"{walk['source']}: it holds no walk test; see --protocol"
            status = 1
            print(f"error: {cause}", file=sys.stderr)
    if not tests:
        raise InputError(args.inputs[0], "there is no walk test to average")
    for mean in mean_of_trials(tests):
        print(json.dumps(mean) if args.json else _describe(mean))
    return status


def _describe(mean: Mapping[str, Any]) -> str:
    test = ", ".join(filter(None, [mean["name"], f"{mean['distance_m'] or 0:g} m", mean["pace"]]))
    lines = [f"{test}: {mean['valid_trials']} of {mean['trials']} trials count"]
    lines += [f"  {name:<20}{mean[name]:.3f}" for name in FIGURES if mean[name] is not None]
    return "\n".join([*lines, *(f"  warning: {warning}" for warning in mean["warnings"])])
