"""One depth image from a file."""

from __future__ import annotations

import math
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.errors import InputError

SUFFIXES = (".png", ".pgm", ".tif", ".tiff", ".npy", ".mat")
MAX_PIXELS = 4096 * 4096
_MIN_SIDE = 16


def load_depth(path: Path) -> Floats:
    """[row, column], in the file's own unit and type."""
    load = {".npy": _npy, ".mat": _mat}.get(path.suffix.lower(), _picture)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            image: Floats = np.squeeze(load(path))
    except Exception as error:  # The libraries pass on whatever their parsers raise.
        raise InputError(path, f"not a readable depth image: {str(error)[:200]}") from error
    if image.ndim != 2 or image.dtype.kind not in "uif" or image.itemsize < 2 or min(image.shape) < _MIN_SIDE:
        raise InputError(path, "not a depth image, which has one channel of 16 bits or more")
    return np.ascontiguousarray(image)


def _check(shape: tuple[int, ...]) -> None:
    if math.prod(shape) > MAX_PIXELS:
        raise ValueError(f"more pixels than the limit of {MAX_PIXELS}")


def _npy(path: Path) -> Any:
    mapped = np.load(path, mmap_mode="r", allow_pickle=False)
    _check(mapped.shape)
    return np.array(mapped)


def _mat(path: Path) -> Any:
    from scipy import io

    planes = {
        name: shape for name, shape, _ in io.whosmat(path) if len(shape) == 2 and min(shape) >= _MIN_SIDE
    }
    if not planes:
        raise ValueError("it holds no two-dimensional array")
    name = max(planes, key=lambda name: "depth" in name.lower())
    _check(planes[name])
    return io.loadmat(path, variable_names=[name])[name]


def _picture(path: Path) -> Any:
    from PIL import Image

    with Image.open(path) as picture:
        _check(picture.size)
        return np.array(picture)
