"""Ask the running lab to collect a partial trial again."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from walkway_pkg.cli.trial_progress import follow, running_lab


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("trial", nargs="?", type=Path, metavar="TRIAL_FOLDER", help="default: the latest")


def run(args: Namespace) -> int:
    from recording_pkg.study import Trial

    trial_id = Trial.load(args.trial).id if args.trial else ""
    with running_lab() as client:
        trial = client.collect(trial_id)
        if trial.state != "complete":
            return follow(client, trial.id)
    print(trial.folder)
    return 0
