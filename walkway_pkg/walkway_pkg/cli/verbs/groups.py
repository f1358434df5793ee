"""Test whether groups of people differ: Shapiro-Wilk, Levene, Kruskal-Wallis and post-hoc tests."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.errors import ConfigError, InputError
from core_pkg.signals import mean_present
from report_pkg import groups
from walkway_pkg.cli.measurement_table import MeasurementTable, add_table_options
from walkway_pkg.cli.statistics_output import add_output_options, deliver


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("table", type=Path, metavar="TABLE")
    parser.add_argument("--by", required=True, metavar="COLUMN", help="each row's group")
    parser.add_argument("--columns", required=True, nargs="+", metavar="COLUMN", help="the measures")
    add_table_options(parser)
    for name in ("sheet", "separator", "decimal", "encoding"):
        parser.add_argument(
            f"--{name}", dest=f"read_{name}", metavar="TEXT", help="default: found from the file"
        )
    add_output_options(parser, "groups")


def run(args: Namespace) -> int:
    table = MeasurementTable.read(args)
    labels = table.labels(args.by)
    people = table.labels(args.subject) if args.subject else range(len(labels))
    measures = {name: _per_person(table.numbers(name), labels, people) for name in args.columns}
    try:
        result = {**groups.compare_groups(measures), "source": str(args.table)}
    except ConfigError as error:
        raise InputError(args.table, str(error)) from error
    return deliver(args, [args.table], result, groups.verdict(result), groups.tables(result), groups.render)


def _per_person(values: Floats, labels: Sequence[str], people: Sequence[object]) -> dict[str, Floats]:
    found: dict[str, dict[object, list[float]]] = defaultdict(lambda: defaultdict(list))
    for value, label, person in zip(values, labels, people, strict=True):
        found[label][person].append(value)
    return {
        label: np.array([mean_present(np.array(own), axis=0) for own in members.values()])
        for label, members in found.items()
    }
