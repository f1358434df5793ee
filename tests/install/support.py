import os
import subprocess
import sys
from pathlib import Path

UV = Path(sys.executable).parent / "uv"
_INHERITED = (
    "_ROS_WHEELS_BOOTSTRAP_COMPLETE",
    "LD_LIBRARY_PATH",
    "PYTHONPATH",
    "AMENT_PREFIX_PATH",
    "VIRTUAL_ENV",
)


def run(*command, cwd=None, **variables):
    """With nothing of this environment's ROS."""
    environment = {name: value for name, value in os.environ.items() if name not in _INHERITED}
    environment |= {name: str(value) for name, value in variables.items()}
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=environment, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, f"{command}\n{done.stdout[-3000:]}\n{done.stderr[-3000:]}"
    return done.stdout


def new_environment(folder, *requirements):
    run(UV, "venv", "--quiet", "--python", sys.executable, folder)
    run(UV, "pip", "install", "--quiet", "--python", folder / "bin" / "python", *requirements)
    return folder / "bin"
