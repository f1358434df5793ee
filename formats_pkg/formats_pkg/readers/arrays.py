"""Skeletons saved as arrays of frames x joints x 3, by NumPy or MATLAB."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.errors import ConfigError, InputError
from core_pkg.recording import Recording
from core_pkg.schema import require, suggest
from formats_pkg import codes
from formats_pkg.inference import not_skeletons
from formats_pkg.inference.block import Block, sample_rows
from formats_pkg.inference.layout import given_order
from formats_pkg.inference.names import ALL_ORDERS
from formats_pkg.inference.search import Orders, best_order, convincing
from formats_pkg.inference.understand import understand
from formats_pkg.readers.array_files import Arrays, is_array_file, load_arrays
from formats_pkg.reading import ReadOptions
from formats_pkg.tables.grid import Grid

_TIMES = re.compile(r"t|ts|times?(_?[mun]?s)?|(time_?)?stamps?(_?[mun]?s)?", re.IGNORECASE)
_RATE = re.compile(r"fps|fs|hz|(frame_?|sample_?|sampling_?)?(rate|freq(uency)?)(_?hz)?", re.IGNORECASE)
_MAX_ARRAYS_TRIED = 64


class ArrayReader:
    """NumPy and MATLAB arrays of frames x joints x 3: npy, npz and mat."""

    def recognises(self, path: Path) -> bool:
        return is_array_file(path)

    def read(self, path: Path, options: ReadOptions) -> Recording:
        arrays = load_arrays(path)
        try:
            with np.errstate(all="ignore"):
                skeletons = _skeletons(arrays, options)
                options = _with_stored_rate(arrays, options)
        except ConfigError as error:
            raise InputError(path, str(error)) from error
        name, (values, block) = next(iter(skeletons.items()))
        recording = understand(path, _as_table(values, block, arrays), replace(options, joint_order=None))
        findings = recording.findings
        if len(skeletons) > 1:
            text = f"of the arrays {', '.join(skeletons)}, {name} was read. Choose with --system"
            findings += (codes.PART_CHOSEN.found(text),)
        understood = {**recording.understood, "array": name, "joint_order": block.order}
        return replace(recording, understood=understood, findings=findings)


def _skeletons(arrays: Arrays, options: ReadOptions) -> dict[str, tuple[Floats, Block]]:
    """Each array that holds a human body, as [frame, column] with its columns' joints."""
    orders = given_order(options.joint_order) if options.joint_order else ALL_ORDERS
    if asked := options.system:
        names = {name.lower(): name for name in arrays}
        require(asked.lower() in names, f"no array `{asked}`; {suggest(asked.lower(), names)}")
        arrays = {names[asked.lower()]: arrays[names[asked.lower()]]}
    found, flat = {}, False
    for name, array in list(arrays.items())[:_MAX_ARRAYS_TRIED]:
        for points in _arrangements(array, orders):
            values = points[..., :3].reshape(len(points), -1)
            sample = values[sample_rows(values)]
            xyz = np.arange(values.shape[1]).reshape(-1, 3) if points.shape[2] > 2 else None
            block = None if xyz is None else best_order(sample, xyz, orders)
            if block and (convincing(block) or (options.joint_order and block.fit.passable)):
                found[name] = values, block
                break
            flat |= not_skeletons.are_keypoints(sample)
    require(found or not flat, not_skeletons.KEYPOINTS)
    shapes = ", ".join(
        f"{name} is {' x '.join(map(str, a.shape)) or 1}" for name, a in list(arrays.items())[:6]
    )
    require(
        found,
        "no array is one person's 3-D positions, as frames x joints x 3 in a known joint order "
        f"({shapes or 'it holds no numbers'}). If they are positions, name the joints with --joint-order",
    )
    return found


def _arrangements(array: Floats, orders: Orders) -> list[Floats]:
    """The ways to see an array as [frame, joint, coordinate]. A fourth coordinate is a confidence."""
    counts = {len(names) for names in orders.values()}
    if array.ndim == 2:
        shaped = [
            table.reshape(len(table), -1, width)
            for table in (array, array.T)
            for width in (3, 4, 2)
            if table.size and table.shape[1] % width == 0
        ]
    else:
        shaped = [array.transpose(axes) for axes in permutations(range(3)) if array.ndim == 3]
    return [
        points for points in shaped if len(points) and points.shape[1] in counts and 2 <= points.shape[2] <= 4
    ]


def _with_stored_rate(arrays: Arrays, options: ReadOptions) -> ReadOptions:
    for name, array in arrays.items():
        if array.size == 1 and _RATE.fullmatch(name.rpartition(".")[2]) and not options.rate_hz:
            return replace(options, rate_hz=float(array.item()))
    return options


def _as_table(values: Floats, block: Block, arrays: Arrays) -> Grid:
    """With a header that names the joints, and the times if an array holds them."""
    header = [f"{name}_{axis}" if name else "-" for name in block.names for axis in "XYZ"]
    for name, array in arrays.items():
        if array.shape == (len(values),) and _TIMES.fullmatch(label := name.rpartition(".")[2]):
            return Grid(np.column_stack([array, values]), [[label, *header]])
    return Grid(values, [header])
