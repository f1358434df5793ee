"""Show what was understood of a recording: layout, units, times, joints and dropped rows.

Each of the reading options overrides one of these findings, here and in every other verb.
"""

from __future__ import annotations

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Mapping
from typing import Any

from core_pkg.errors import WalkwayError
from formats_pkg.describe import describe
from formats_pkg.reading import read_recording
from walkway_pkg.cli.read_options import add_read_options, read_options


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="INPUT")
    parser.add_argument("--json", action="store_true", help="print one line of JSON per input")
    add_read_options(parser)


def run(args: Namespace) -> int:
    options, status = read_options(args), 0
    for source in args.inputs:
        try:
            content = describe(read_recording(source, options))
        except WalkwayError as error:
            print(f"error: {error}", file=sys.stderr)
            content, status = {"source": source, "error": str(error)}, 1
        if args.json:
            print(json.dumps(content))
        elif "error" not in content:
            print(_text(content))
    return status


def _text(content: Mapping[str, Any]) -> str:
    rest = {
        key: value
        for key, value in content.items()
        if key not in ("format", "source", "warnings", "understood")
    }
    lines = [content["source"], *_lines(content["understood"] | rest, "  ")]
    lines += [f"  warning: {warning}" for warning in content["warnings"]]
    # A file's own text must not steer the terminal.
    return "\n".join("".join(c if c.isprintable() else "?" for c in line) for line in lines)


def _lines(content: Mapping[str, Any], indent: str) -> Iterator[str]:
    for key, value in content.items():
        label = f"{indent}{str(key).replace('_', ' ')}:"
        if isinstance(value, Mapping) and value:
            yield label
            yield from _lines(value, indent + "  ")
        elif value not in ({}, []):
            shown = (
                ", ".join(map(str, value)) if isinstance(value, list) else "none" if value is None else value
            )
            yield f"{label:<26} {shown}"
