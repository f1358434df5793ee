"""Measure how well two systems agree, from a table or from recordings of the same walks.

Give TABLE --columns A B, or --test INPUT... --reference INPUT... in the same order.
Differences are A - B, or test - reference.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.calibration import Calibration
from core_pkg.errors import ConfigError, InputError, WalkwayError
from report_pkg.agreement import agree, agree_walks, report
from walkway_pkg.cli.analysis_options import add_analysis_options, analysis_settings
from walkway_pkg.cli.measurement_table import MeasurementTable, add_table_options, label_key
from walkway_pkg.cli.paired_recordings import analyze_pair
from walkway_pkg.cli.statistics_output import add_include_bad, add_output_options, deliver
from walkway_pkg.settings import Settings


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("table", nargs="?", type=Path, metavar="TABLE")
    parser.add_argument("--columns", nargs=2, metavar=("A", "B"), help="replicates go as a1,a2 b1,b2")
    add_table_options(parser)
    parser.add_argument("--occasion", metavar="COLUMN", help="the visit or condition of a subject's row")
    parser.add_argument("--method", metavar="COLUMN", help="one reading per row: A and B are in this column")
    parser.add_argument("--value", metavar="COLUMN", help="the readings, with --method")
    parser.add_argument("--test", nargs="+", metavar="INPUT", help="by the system under test")
    parser.add_argument("--reference", nargs="+", metavar="INPUT", help="read with default options")
    parser.add_argument("--reference-calibration", type=Path, metavar="FILE")
    parser.add_argument("--subjects", nargs="+", metavar="CODE", help="one per walk; default: all differ")
    add_include_bad(parser)
    add_output_options(parser, "agree")
    add_analysis_options(parser)


def run(args: Namespace) -> int:
    if args.table and args.columns and not (args.test or args.reference):
        result, inputs = _of_table(args), [args.table]
    elif args.test and args.reference and not (args.table or args.columns):
        result, inputs = _of_recordings(args), [*args.test, *args.reference]
    else:
        raise ConfigError("give either TABLE --columns A B, or --test INPUT... --reference INPUT...")
    return deliver(args, inputs, result, report.verdict(result), report.tables(result), report.render)


def _of_table(args: Namespace) -> dict[str, Any]:
    if bool(args.method) != bool(args.value) or ((args.method or args.occasion) and not args.subject):
        raise ConfigError("--method and --value go together; they and --occasion need --subject")
    table = MeasurementTable.read(args)
    labels = [table.labels(name) for name in (args.subject, args.occasion) if name]
    if args.method:
        a, b, labels = _side_by_side(table, args, labels)
    else:
        a, b = (_readings(table, name) for name in args.columns)
    subjects, occasions = [*labels, None, None][:2]
    if subjects and len(set(subjects)) == len(subjects):
        subjects = occasions = None
    try:
        return {**agree(a, b, subjects, occasions, args.columns), "source": str(args.table)}
    except ConfigError as error:
        raise InputError(args.table, str(error)) from error


def _readings(table: MeasurementTable, name: str) -> Floats:
    return np.column_stack([table.numbers(one) for one in ([name] if table.find(name) else name.split(","))])


def _side_by_side(
    table: MeasurementTable, args: Namespace, labels: list[list[str]]
) -> tuple[Floats, Floats, list[list[str]]]:
    rows: dict[tuple[str, ...], dict[str, float]] = {}
    for method, value, *key in zip(
        table.labels(args.method), table.numbers(args.value), *labels, strict=True
    ):
        if label_key(method) in (row := rows.setdefault(tuple(key), {})):
            raise InputError(table.path, f"{', '.join(key)} has two readings by {method}; see --occasion")
        row[label_key(method)] = value
    a, b = (np.array([row.get(label_key(name), np.nan) for row in rows.values()]) for name in args.columns)
    return a, b, [list(column) for column in zip(*rows, strict=True)]


def _of_recordings(args: Namespace) -> dict[str, Any]:
    codes = args.subjects or [str(place + 1) for place in range(len(args.test))]
    if not len(args.test) == len(args.reference) == len(codes):
        raise ConfigError("--test, --reference and --subjects must have one entry per walk")
    settings, path = analysis_settings(args), args.reference_calibration
    theirs = Settings(Calibration.load(path) if path else None, detector=settings.detector)
    pairs, subjects, failed = [], [], []
    for a, b, code in zip(args.test, args.reference, codes, strict=True):
        try:
            pairs.append(analyze_pair(a, b, settings, theirs))
            subjects.append(code)
        except WalkwayError as error:
            failed.append({"source": a, "error": str(error)})
    result = agree_walks(pairs, subjects if args.subjects else None, include_bad=args.include_bad)
    return {**result, "failed": failed + result["failed"]}
