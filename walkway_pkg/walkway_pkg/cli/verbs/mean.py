"""Average a visit's walk tests: per test and pace, up to three trials, of which two must be valid.

Inputs are recordings, result.json files, or trial and visit folders.
"""

from __future__ import annotations

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from core_pkg.errors import InputError
from gait_pkg.protocols.trials import FIGURES, mean_of_trials
from gait_pkg.result_file import findings_in
from report_pkg.several.left_out import BadTrial, bad_trial
from walkway_pkg.cli.analysis_options import add_analysis_options, analysis_settings
from walkway_pkg.cli.statistics_output import add_include_bad
from walkway_pkg.saved_walks import load_walks


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="INPUT")
    parser.add_argument("--json", action="store_true", help="print one line of JSON per test and pace")
    add_include_bad(parser)
    add_analysis_options(parser)


def run(args: Namespace) -> int:
    (walks,) = load_walks([args.inputs], analysis_settings(args))
    kept = [walk for walk in walks if "discarded" not in walk]
    for walk in kept:
        if not _test_in(walk):
            advice = "analyse it with --protocol, or see `walkway pool`"
            cause = walk.get("error") or f"{walk['source']}: it holds no walk test; {advice}"
            print(f"error: {cause}", file=sys.stderr)
    trials = [_Trial.of(walk, include_bad=args.include_bad) for walk in kept if _test_in(walk)]
    if not trials:
        raise InputError(args.inputs[0], "there is no walk test to average")
    for mean in mean_of_trials([trial.test for trial in trials]):
        bad_trials = [vars(trial.bad) for trial in trials if trial.bad and trial.belongs_to(mean)]
        print(json.dumps({**mean, "bad_trials": bad_trials}) if args.json else _describe(mean))
    return int(len(trials) < len(kept))


def _test_in(walk: Mapping[str, Any]) -> Mapping[str, Any]:
    return (walk["people"][0].get("protocol") or {}) if walk.get("people") else {}


@dataclass(frozen=True)
class _Trial:
    test: Mapping[str, Any]  # A bad trial that is left out is an invalid one here.
    bad: BadTrial | None

    @classmethod
    def of(cls, walk: Mapping[str, Any], *, include_bad: bool) -> _Trial:
        test = _test_in(walk)
        bad = bad_trial(walk["source"], findings_in(walk), included=include_bad)
        if bad and test["valid"]:
            test = {**test, "valid": include_bad, "warnings": [bad.finding.message, *test["warnings"]]}
        elif bad:  # An invalid test has no time that could count.
            bad = replace(bad, included=False)
            text = f"{bad.source} is a bad trial and no valid test: {'; '.join(bad.reasons)}"
            test = {**test, "warnings": [text, *(w for w in test["warnings"] if w not in bad.reasons)]}
        elif not test["valid"]:
            test = {**test, "warnings": [f"{walk['source']}: {warning}" for warning in test["warnings"]]}
        return cls(test, bad)

    def belongs_to(self, mean: Mapping[str, Any]) -> bool:
        return all(self.test.get(key) == mean.get(key) for key in ("name", "distance_m", "pace", "timed_m"))


def _describe(mean: Mapping[str, Any]) -> str:
    test = ", ".join(filter(None, [mean["name"], f"{mean['distance_m'] or 0:g} m", mean["pace"]]))
    lines = [f"{test}: {mean['valid_trials']} of {mean['trials']} trials count"]
    lines += [f"  {name:<20}{mean[name]:.3f}" for name in FIGURES if mean[name] is not None]
    return "\n".join([*lines, *(f"  warning: {warning}" for warning in mean["warnings"])])
