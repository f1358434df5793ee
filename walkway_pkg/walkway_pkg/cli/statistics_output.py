"""How the statistical verbs print and save what they found."""

from __future__ import annotations

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from core_pkg.files import write_text
from report_pkg.page import Table, Verdict
from report_pkg.several.left_out import BadTrial
from walkway_pkg.outputs import refuse_overwriting

Result = Mapping[str, Any]
_PLAIN = str.maketrans({"−": "-", "–": "-", "≤": "<="})


def add_output_options(parser: ArgumentParser, verb: str) -> None:
    parser.add_argument("--out", type=Path, metavar="DIR", help=f"write {verb}.json and {verb}.html there")
    parser.add_argument("--json", action="store_true", help="print one line of JSON and nothing else")
    parser.set_defaults(stem=verb)


def add_include_bad(parser: ArgumentParser) -> None:
    parser.add_argument("--include-bad", action="store_true", help="count trials whose verdict is bad too")


def deliver(
    args: Namespace,
    inputs: Sequence[str | Path],
    result: Result,
    verdict: Verdict,
    tables: Sequence[Table],
    render: Callable[[Result], str],
) -> int:
    """The exit status is 1 if an input could not be used. A bad trial that is left out is no error."""
    failed = result.get("failed", ())
    for failure in failed:
        print(f"error: {failure['error']}", file=sys.stderr)
    if args.json:  # Otherwise they are printed under the headline.
        for trial in result.get("bad_trials", ()):
            print(f"warning: {BadTrial(**trial).finding.message}", file=sys.stderr)
    if args.out:
        data, page = (args.out / f"{args.stem}.{kind}" for kind in ("json", "html"))
        refuse_overwriting([data, page], inputs)
        write_text(data, json.dumps(result, allow_nan=False) + "\n")
        write_text(page, render(result))
    if args.json:
        print(json.dumps(result, allow_nan=False))
    else:
        lines = [verdict.headline, *(f"  {text}" for text in (*verdict.reasons, *verdict.notes))]
        lines += [line for table in tables if table.rows for line in _lines(table)]
        lines += ["", f"Report: {page}" if args.out else "For a report with plots, add --out DIR."]
        encoding = sys.stdout.encoding or "utf-8"
        print("\n".join(lines).translate(_PLAIN).encode(encoding, "replace").decode(encoding))
    return int(bool(failed))


def _lines(table: Table) -> list[str]:
    rows = [[str(cell) for cell in row] for row in (table.header, *table.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    body = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return ["", table.title, *body, *[f"  {table.note}"] * bool(table.note)]
