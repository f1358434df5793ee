"""The `walkway` command. It imports only the verb that was asked for, so that it starts quickly."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from core_pkg import __version__
from core_pkg.errors import WalkwayError
from walkway_pkg.cli.extras import what_is_needed


def main(argv: Sequence[str] | None = None) -> int:
    # Our matrices are small, so threads only cost time, and they would keep `run` from forking its nodes.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        args = _parser(words[0] if words else "").parse_args(words)
        return int(args.run(args))
    except WalkwayError as error:
        return _fail(str(error))
    except ModuleNotFoundError as error:
        if (needed := what_is_needed(error)) is None:
            raise
        return _fail(f"`walkway {words[0]}` needs {needed}.")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Or Python complains as it exits.
        return 1
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except KeyboardInterrupt:
        return 130


def _fail(message: str) -> int:
    print(f"error: {message}", file=sys.stderr)
    return 1


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="walkway", description="Measure how people walk, with Kinects.")
    parser.add_argument("--version", action="version", version=__version__)
    verbs = parser.add_subparsers(required=True, metavar="VERB")
    for path in sorted((Path(__file__).parent / "verbs").glob("[a-z]*.py")):
        text = path.read_text(encoding="utf-8").split('"""')[1]
        summary = text.splitlines()[0].replace("%", "%%")  # argparse takes it for a format.
        verb = verbs.add_parser(path.stem, help=summary, description=text)
        if path.stem == chosen:
            module = import_module(f"walkway_pkg.cli.verbs.{chosen}")
            module.configure(verb)
            verb.set_defaults(run=module.run)
    return parser
