"""The intrinsics of a folder of depth images: given, from a file beside them, or assumed."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from core_pkg import files, yaml_text
from core_pkg.camera import KINECT_V2_DEPTH, Intrinsics
from core_pkg.errors import ConfigError, InputError

_SIDE_FILE = re.compile(r"(depth_?)?(intrinsics?|camera(_?info)?)\.(ya?ml|json|txt)", re.IGNORECASE)
# Nominal focal lengths in pixels, by the size of the image.
_CAMERAS = {
    (512, 424): ("Kinect v2", KINECT_V2_DEPTH.fx),
    (640, 480): ("Kinect v1", 571.26),
    (320, 240): ("Kinect v1", 285.63),
    (640, 576): ("Azure Kinect", 504.0),
    (320, 288): ("Azure Kinect", 252.0),
}


def find_intrinsics(
    folder: Path, shape: tuple[int, ...], given: tuple[float, ...] | None
) -> tuple[Intrinsics, str]:
    """Also says where they came from."""
    height, width = shape
    if given:
        return Intrinsics(width, height, given[0], given[1], given[2], given[3]), "the options"
    for path in sorted(folder.iterdir()):
        if _SIDE_FILE.fullmatch(path.name):
            fx, fy, cx, cy = _stated(path)
            if not (0 < fx < 1e5 and 0 < fy < 1e5 and 0.25 < cx / width < 0.75 and 0.25 < cy / height < 0.75):
                raise InputError(path, f"these intrinsics are not those of images of {width} x {height}")
            return Intrinsics(width, height, fx, fy, cx, cy), path.name
    camera, focal = _CAMERAS.get((width, height), ("camera that sees 70°", 0.714 * width))
    assumed = Intrinsics(width, height, focal, focal, (width - 1) / 2, (height - 1) / 2)
    return assumed, f"assumed to be those of a nominal {camera}"


def _stated(path: Path) -> list[float]:
    """From fx, fy, cx and cy, or from a camera matrix as ROS, Open3D or a text file has it."""
    try:
        text = files.decode(files.read_bytes(path, 2**20))
        if ":" not in text:
            numbers = [float(word) for word in re.findall(r"(?<![\w.])-?\d[\d.]*(?:[eE][-+]?\d+)?", text)]
            return numbers if len(numbers) == 4 else _of_matrix(numbers)
        data = {str(key).lower(): value for key, value in yaml_text.parse(text).items()}
        if "fx" in data:
            return [float(str(data[key]).replace(",", ".")) for key in ("fx", "fy", "cx", "cy")]
        return _of_matrix(
            next(data[key] for key in ("camera_matrix", "k", "intrinsic_matrix") if key in data)
        )
    except (ConfigError, ValueError, TypeError, KeyError, StopIteration) as error:
        raise InputError(path, "expected fx, fy, cx and cy, or a 3 x 3 camera matrix") from error


def _of_matrix(values: Any) -> list[float]:
    matrix = np.array(values["data"] if isinstance(values, Mapping) else values, float).reshape(3, 3)
    matrix = matrix.T if matrix[2, 0] else matrix  # Open3D and MATLAB store it by columns.
    return [float(value) for value in (matrix[0, 0], matrix[1, 1], matrix[0, 2], matrix[1, 2])]
