"""List a study's trials, add a subject, or keep or discard a trial. It needs no ROS."""

from __future__ import annotations

import json
import sys
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from core_pkg.errors import InputError

if TYPE_CHECKING:
    from recording_pkg.study import Study, Trial


def configure(parser: ArgumentParser) -> None:
    actions = parser.add_subparsers(required=True, metavar="ACTION")
    listing = actions.add_parser("list", help="show projects, subjects, visits and trials")
    listing.add_argument("study", type=Path, metavar="STUDY")
    listing.add_argument("--json", action="store_true", help="print one line per trial")
    listing.set_defaults(action=_list)
    adding = actions.add_parser("add", help="add a subject, or change the details of one")
    adding.add_argument("study", type=Path, metavar="STUDY")
    adding.add_argument("project", metavar="PROJECT")
    adding.add_argument("subject", metavar="SUBJECT", help="a code, never a name")
    adding.add_argument("--birth-year", type=int)
    adding.add_argument("--sex", type=str.lower, choices=("female", "male", "other"))
    adding.set_defaults(action=_add)
    for word in ("keep", "discard"):
        deciding = actions.add_parser(word, help=f"{word} a trial; no file is deleted")
        deciding.add_argument("trial", type=Path, metavar="TRIAL_FOLDER")
        deciding.set_defaults(action=_decide, keep=word == "keep")


def run(args: Namespace) -> int:
    return int(args.action(args))


def _add(args: Namespace) -> int:
    from recording_pkg.study import Study

    study = Study(args.study)
    subject = study.add_subject(args.project, args.subject, args.birth_year, args.sex)
    print(study.path(args.project, subject.code))
    return 0


def _decide(args: Namespace) -> int:
    from recording_pkg.study import Trial

    print(_describe(Trial.load(args.trial).decide(args.keep)))
    return 0


def _list(args: Namespace) -> int:
    from recording_pkg.study import Study

    if not args.study.is_dir():
        raise InputError(args.study, "no such folder")
    study = Study(args.study)
    if args.json:
        for trial in study.trials():
            print(
                json.dumps(
                    asdict(trial) | {"problems": trial.problems, "analysed": trial.analysed}, default=str
                )
            )
    else:
        _print_tree(study)
    for problem in study.unreadable.values():
        print(f"warning: {problem}", file=sys.stderr)
    return int(bool(study.unreadable))


def _print_tree(study: Study) -> None:
    if not study.projects():
        print(f"{study.root} holds no project", file=sys.stderr)
    for project in study.projects():
        print(project)
        for subject in study.subjects(project):
            born = f"born {subject.birth_year}" if subject.birth_year else ""
            details = ", ".join(filter(None, [subject.sex, born]))
            print(f"  {subject.code}" + f" ({details})" * bool(details))
            for visit in study.visits(project, subject.code):
                print(f"    {visit}")
                for trial in study.trials(project, subject.code, visit):
                    print(
                        "\n        ".join([f"      {_describe(trial)}", str(trial.folder), *trial.problems])
                    )


def _describe(trial: Trial) -> str:
    words = [f"{datetime.fromtimestamp(trial.start_s):%Y-%m-%d %H:%M}"]
    words += [] if trial.stop_s is None else [f"{trial.stop_s - trial.start_s:.1f} s"]
    words += [trial.protocol, trial.state, trial.decision, "analysed" * trial.analysed]
    return f"trial {trial.number}: {', '.join(filter(None, words))}"
