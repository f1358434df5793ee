import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("WALKWAY_DATA", ROOT.parent / "shared" / "data")).resolve()


def walkway(*arguments, timeout_s=300, **options):
    """Run the command line as a user would. No input may end in a traceback."""
    command = [sys.executable, "-m", "walkway_pkg", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=timeout_s, check=False, **options)
    assert "Traceback" not in done.stderr, done.stderr
    return done
