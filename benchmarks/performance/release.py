"""The last release beside this checkout, so that both are timed in one run on one machine."""

from __future__ import annotations

import atexit
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TypeVar

from benchmarks import ROOT

COMMIT = "5d4ce1f"
Environment = dict[str, str]
T = TypeVar("T")


@cache
def released() -> Environment:
    """Variables with which this Python runs the release, on the same libraries and messages."""
    folder = Path(tempfile.mkdtemp(prefix="walkway-release-"))
    atexit.register(shutil.rmtree, folder)
    archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True, check=True)
    (folder / "source").mkdir()
    subprocess.run(["tar", "-x", "-C", folder / "source"], input=archive.stdout, check=True)
    install = [Path(sys.executable).parent / "uv", "pip", "install", "--quiet", "--python", sys.executable]
    subprocess.run(
        [*install, "--no-deps", "--compile-bytecode", "--target", folder / "site", folder / "source"],
        check=True,
    )
    return {"PYTHONPATH": str(folder / "site")}


def in_turns(measure: Callable[[Environment], T], rounds: int) -> tuple[list[T], list[T]]:
    """This checkout's results and the release's. They alternate, so that a busy spell hits both."""
    pairs = [(measure({}), measure(released())) for _ in range(rounds)]
    return [ours for ours, _ in pairs], [theirs for _, theirs in pairs]


def run_python(environment: Environment, *arguments: object) -> tuple[float, str]:
    """The seconds that a new Python takes, and what it prints."""
    start_s = time.perf_counter()
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        env=os.environ | environment,
        cwd=tempfile.gettempdir(),
        capture_output=True,
        text=True,
        check=True,
    )
    return time.perf_counter() - start_s, done.stdout
