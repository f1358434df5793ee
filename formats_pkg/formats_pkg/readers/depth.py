"""A folder of depth images."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from core_pkg.arrays import Floats, Ints
from core_pkg.camera import DepthVideo
from core_pkg.errors import InputError
from core_pkg.recording import Recording
from core_pkg.skeletons import RATE_HZ
from formats_pkg import codes
from formats_pkg.readers.depth_images import SUFFIXES, load_depth
from formats_pkg.readers.intrinsics import find_intrinsics
from formats_pkg.reading import LENGTH_UNITS_M, TIME_UNITS_S, ReadOptions

MAX_IMAGES = 200_000
_NOT_DEPTH = re.compile(r"colou?r|rgb|infrared|(?<![a-z])ir(?![a-z])|mask|index", re.IGNORECASE)
_STAMP_FILES = ("timestamps.txt", "timestamps.csv", "times.txt", "depth.txt")


class DepthReader:
    """A folder of depth images: 16-bit PNG, PGM or TIFF, npy or mat."""

    def recognises(self, path: Path) -> bool:
        if not path.is_dir() or len(files := _images(path)) < 2:
            return False
        try:
            load_depth(files[0])
        except InputError:  # Plots beside skeleton files are no depth images; a damaged first image still is.
            return len(files) > 0.9 * sum(1 for _ in path.iterdir())
        return True

    def read(self, path: Path, options: ReadOptions) -> Recording:
        files = _images(path)
        if not 0 < len(files) <= MAX_IMAGES:
            raise InputError(path, f"expected 1 to {MAX_IMAGES} depth images, found {len(files)}")
        middle = load_depth(files[len(files) // 2])
        unit = options.length_unit or _unit(path, middle)
        intrinsics, origin = find_intrinsics(path, middle.shape, options.intrinsics)
        stamps_s, timed_by = _stamps(path, files, options)

        def frames() -> Iterator[tuple[float, Ints]]:
            for stamp_s, file in zip(stamps_s, files, strict=True):
                if (image := load_depth(file)).shape != middle.shape:
                    raise InputError(file, f"its size {image.shape} differs from the others' {middle.shape}")
                yield float(stamp_s), _millimetres(image, unit)

        findings = []
        if not timed_by:
            text = f"the images have no times, so {RATE_HZ:g} Hz was assumed; see --rate-hz"
            findings.append(codes.RATE_ASSUMED.found(text))
        if origin.startswith("assumed"):
            text = f"the intrinsics were {origin}, so lengths may be off; see --intrinsics"
            findings.append(codes.INTRINSICS_ASSUMED.found(text))
        understood = {
            "images": len(files),
            "length_unit": unit,
            "times_from": timed_by,
            "intrinsics_from": origin,
        }
        video = DepthVideo("depth", intrinsics, frames, stamped=bool(timed_by))
        return Recording(str(path), (), (video,), findings=tuple(findings), understood=understood)


def _images(folder: Path) -> list[Path]:
    """The longest series, in the order of the numbers in the names."""
    if (folder / "depth").is_dir():
        folder = folder / "depth"
    files = [file for file in folder.iterdir() if file.suffix.lower() in SUFFIXES and file.name[0] != "."]
    series = {file: re.sub(r"\d+", "0", file.name.lower()) for file in files}
    counts = Counter(series.values())
    longest = max(
        sorted(counts),
        key=lambda name: (counts[name] * (not _NOT_DEPTH.search(name)), "depth" in name),
        default="",
    )
    return sorted((file for file in files if series[file] == longest), key=_numbers)


def _numbers(file: Path) -> list[float]:
    return [float(number) for number in re.findall(r"\d+(?:\.\d+)?", file.stem)]


def _unit(folder: Path, image: Floats) -> str:
    seen = image[np.isfinite(image) & (image > 0)]
    usual = float(np.median(seen)) if len(seen) else 1000.0
    if usual < 20 and image.dtype.kind == "f":
        return "m"
    if not 400 < usual < 12000:
        raise InputError(
            folder, f"a usual depth of {usual:g} fits neither metres nor mm. State --length-unit"
        )
    return "mm"


def _millimetres(image: Floats, unit: str) -> Ints:
    if image.dtype == np.uint16 and unit == "mm":
        return image.astype(np.uint16, copy=False)
    depth_mm = image.astype(float) * (1000 * LENGTH_UNITS_M[unit])
    return np.where((depth_mm > 0) & (depth_mm < 65535), depth_mm + 0.5, 0).astype(np.uint16)


def _stamps(folder: Path, files: list[Path], options: ReadOptions) -> tuple[Floats, str | None]:
    if options.rate_hz:
        return np.arange(len(files)) / options.rate_hz, "the given rate"
    for name in _STAMP_FILES:
        if (folder / name).is_file():
            return _listed_stamps(folder / name, len(files), options.time_unit), name
    for numbers in np.array([_numbers(file) for file in files]).T:
        if (stamps_s := _in_seconds(numbers, options.time_unit, counts_frames=True)) is not None:
            return stamps_s, "the file names"
    return np.arange(len(files)) / RATE_HZ, None


def _listed_stamps(path: Path, count: int, unit: str | None) -> Floats:
    from formats_pkg.tables import read_columns

    for column in read_columns(path).values():
        if (
            isinstance(column, np.ndarray)
            and len(column) == count
            and (stamps_s := _in_seconds(column, unit)) is not None
        ):
            return stamps_s
    raise InputError(path, f"expected a rising time for each of the {count} images")


def _in_seconds(numbers: Floats, unit: str | None, counts_frames: bool = False) -> Floats | None:
    steps = np.diff(numbers)
    if not len(steps) or not (steps > 0).all() or not np.isfinite(numbers).all():
        return None
    step = float(np.median(steps))
    if counts_frames and not unit and (numbers == np.round(numbers)).all() and step < 25:
        return None
    units = (
        [unit]
        if unit
        else [u for u in ("s", "ms", "us", "ticks", "ns") if 0.01 <= step * TIME_UNITS_S[u] < 0.3]
    )
    return numbers * TIME_UNITS_S[units[0]] if units else None
