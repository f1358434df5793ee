"""Build our messages into the environment that holds the ROS wheels. A real ROS uses colcon instead."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from importlib.metadata import distributions
from pathlib import Path

from core_pkg.errors import WalkwayError
from core_pkg.resources import share_dir
from core_pkg.ros.release import require_recent_ros

_PREFIX = Path(sys.prefix)


def ensure_messages() -> None:
    """Does nothing with a sourced ROS install, or when the messages are up to date."""
    require_recent_ros()
    import rclpy

    if not _has_wheel("ros-rclpy") or not Path(rclpy.__file__).is_relative_to(_PREFIX):
        return
    with tempfile.TemporaryDirectory(prefix="walkway-messages-") as scratch:
        if not _has_wheel("ros-tf2-msgs"):
            _build_if_changed(_write_tf2_msgs(Path(scratch) / "tf2_msgs"), Path(scratch) / "build-tf2")
        _build_if_changed(share_dir("msgs_pkg"), Path(scratch) / "build")


def _has_wheel(name: str) -> bool:
    return any(distributions(name=name))


def _write_tf2_msgs(folder: Path) -> Path:
    """PyPI has no tf2_msgs. Its one-field TFMessage, under the same name, is the same on the wire."""
    (folder / "msg").mkdir(parents=True)
    (folder / "msg" / "TFMessage.msg").write_text("geometry_msgs/TransformStamped[] transforms\n")
    for name in ("CMakeLists.txt", "package.xml"):
        text = (share_dir("msgs_pkg") / name).read_text()
        (folder / name).write_text(text.replace("msgs_pkg", "tf2_msgs").replace("std_msgs", "geometry_msgs"))
    return folder


def _build_if_changed(source: Path, build: Path) -> None:
    files = sorted(path for path in source.rglob("*") if path.is_file())
    digest = hashlib.sha256(b"".join(path.name.encode() + path.read_bytes() for path in files)).hexdigest()
    stamp = _PREFIX / "share" / source.name / "source.sha256"
    if stamp.is_file() and stamp.read_text() == digest:
        return
    if not shutil.which("c++"):
        raise WalkwayError("building the ROS messages needs a C++ compiler; on Debian or Ubuntu, install g++")
    print(f"Building {source.name} (once)", file=sys.stderr)
    _repair_wheels()
    options = {
        "Python3_EXECUTABLE": sys.executable,
        "CMAKE_INSTALL_PREFIX": _PREFIX,
        "PYTHON_INSTALL_DIR": Path(sysconfig.get_path("platlib")).relative_to(_PREFIX),
        "BUILD_TESTING": "OFF",
    }
    _cmake("-S", str(source), "-B", str(build), *(f"-D{key}={value}" for key, value in options.items()))
    _cmake("--build", str(build), "--parallel", str(os.cpu_count() or 1))
    _cmake("--install", str(build))
    stamp.write_text(digest)


def _repair_wheels() -> None:
    """The wheels name include folders of the machine that built them, and CMake stops at those."""
    for path in _PREFIX.glob("share/*/cmake/*_pyExport.cmake"):
        text = path.read_text()
        repaired = re.sub(r'(INTERFACE_INCLUDE_DIRECTORIES )"[^"]+"', r'\1""', text)
        if repaired != text:
            path.unlink()  # It may be a hard link into the installer's cache.
            path.write_text(repaired)


def _cmake(*arguments: str) -> None:
    search_path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", os.defpath)])
    environment = os.environ | {
        "AMENT_PREFIX_PATH": sys.prefix,
        "CMAKE_PREFIX_PATH": sys.prefix,
        "PATH": search_path,
    }
    done = subprocess.run(["cmake", *arguments], env=environment, capture_output=True, text=True, check=False)
    if done.returncode:
        raise WalkwayError(f"building the ROS messages failed:\n{done.stdout[-1500:]}\n{done.stderr[-3000:]}")
