"""The numeric arrays in an npy, npz or mat file. Nothing is ever unpickled, since that could run code."""

from __future__ import annotations

import math
import struct
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.errors import InputError

MAX_BYTES = 256 * 2**20  # Packed or unpacked.
MAX_DEPTH = 8  # Of MATLAB's structs and cells.
Arrays = dict[str, Floats]

_NPY, _ZIP, _MAT = b"\x93NUMPY", b"PK\x03\x04", b"MATLAB "
_MAT_HEADER_BYTES, _MAT_COMPRESSED = 128, 15
_TOO_LARGE = f"larger, once unpacked, than the limit of {MAX_BYTES >> 20} MiB"
_PICKLED = (
    "it holds pickled Python objects, which are never loaded since they can run code. "
    "Save a plain numeric array with numpy.save"
)


def is_array_file(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        head = file.read(256)
    is_pickle = head[:1] == b"\x80" and head[1:2] in (b"\2", b"\3", b"\4", b"\5")
    is_mat = head.startswith(_MAT) and b"MAT-file" in head[:32]
    return head.startswith(_NPY) or is_mat or is_pickle or (head.startswith(_ZIP) and b".npy" in head)


def load_arrays(path: Path) -> Arrays:
    """By name, without their axes of length one. Raises InputError."""
    if path.stat().st_size > MAX_BYTES:
        raise InputError(path, _TOO_LARGE)
    try:
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return {name: np.squeeze(array).astype(float) for name, array in _numeric_arrays(file)}
    except Exception as error:  # The libraries pass on whatever their parsers raise.
        raise InputError(path, f"not a readable array: {str(error)[:200] or type(error).__name__}") from error


def _numeric_arrays(file: IO[bytes]) -> Iterator[tuple[str, Any]]:
    head = file.read(_MAT_HEADER_BYTES)
    file.seek(0)
    if head.startswith(_NPY):
        yield from _leaves("the array", _npy(file), 0)
    elif head.startswith(_ZIP):
        yield from _npz(file)
    elif head.startswith(b"MATLAB 7.3"):
        raise ValueError("it is in MATLAB's HDF5 format. Save it again with save(..., '-v7')")
    elif head.startswith(_MAT):
        yield from _mat(file, "<" if head.endswith(b"IM") else ">")
    else:
        raise ValueError(_PICKLED)


def _npy(file: IO[bytes]) -> Any:
    version = np.lib.format.read_magic(file)
    read_header = (
        np.lib.format.read_array_header_1_0 if version == (1, 0) else np.lib.format.read_array_header_2_0
    )
    shape, _, kind = read_header(file)
    if kind.hasobject:
        raise TypeError(_PICKLED)
    if math.prod(shape) * max(kind.itemsize, 4) > MAX_BYTES:
        raise ValueError(_TOO_LARGE)
    file.seek(0)
    return np.lib.format.read_array(file, allow_pickle=False)


def _npz(file: IO[bytes]) -> Iterator[tuple[str, Any]]:
    """Pickled members, which are often only notes, are passed over if there are others."""
    with zipfile.ZipFile(file) as archive:
        members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
        if sum(member.file_size for member in members) > MAX_BYTES:
            raise ValueError(_TOO_LARGE)
        pickled = 0
        for member in members:
            with archive.open(member) as stream:
                try:
                    yield from _leaves(member.filename.removesuffix(".npy"), _npy(stream), 0)
                except TypeError:
                    pickled += 1
    if pickled == len(members):
        raise ValueError(_PICKLED)


def _mat(file: IO[bytes], byte_order: str) -> Iterator[tuple[str, Any]]:
    from scipy import io

    _check_unpacked_size(file, byte_order)
    file.seek(0)
    for name, value in io.loadmat(file, simplify_cells=True).items():
        yield from _leaves(name, value, 0)


def _check_unpacked_size(file: IO[bytes], byte_order: str) -> None:
    file.seek(_MAT_HEADER_BYTES)
    room = MAX_BYTES
    while len(tag := file.read(8)) == 8:
        kind, size = struct.unpack(f"{byte_order}II", tag)
        data = file.read(min(size, MAX_BYTES))
        room -= len(zlib.decompressobj().decompress(data, room + 1) if kind == _MAT_COMPRESSED else data)
        if room < 0:
            raise ValueError(_TOO_LARGE)


def _leaves(name: str, value: Any, depth: int) -> Iterator[tuple[str, Any]]:
    if depth > MAX_DEPTH:
        raise ValueError(f"nested more deeply than the limit of {MAX_DEPTH}")
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _leaves(f"{name}.{key}", item, depth + 1)
    elif isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype.hasobject):
        for number, item in enumerate(value if isinstance(value, list) else value.ravel(), 1):
            yield from _leaves(f"{name}.{number}", item, depth + 1)
    elif np.asarray(value).dtype.kind in "uif":
        yield name, value
