"""A folder with one skeleton file per sensor."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from core_pkg import plugins
from core_pkg.errors import InputError
from core_pkg.findings import Finding
from core_pkg.recording import Recording
from core_pkg.rig import MAX_SENSORS
from formats_pkg import codes
from formats_pkg.inference.clock import unwrap_together
from formats_pkg.reading import Reader, ReadOptions, choose_reader

_SIDE_FILE = re.compile(
    r"[.~].*|.*\.(ya?ml|md|html?|pdf|png|jpe?g|mp4|avi|mkv|docx?|ini|db|py|m|log|bak)"
    r"|(readme|licen[cs]e|notes?)(\..*)?|result\.json|(steps|events|trials)\.csv",
    re.IGNORECASE,
)
_WORD = re.compile(r"\d+|[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[^\W\d_]+|.", re.DOTALL)
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d|\d\d[-.]\d\d[-.]\d\d|\d{6,}")


class FolderReader:
    """A folder with one skeleton file per sensor."""

    def recognises(self, path: Path) -> bool:
        return path.is_dir()

    def read(self, path: Path, options: ReadOptions) -> Recording:
        files = _sensor_files(path)
        read, failed = _read_each(files, options)
        if not read:
            raise InputError(path, f"no file holds skeletons; {files[0].name}: {failed[files[0]]}")
        # A sensor that saw nobody still has its place among the names; an unrelated file has none.
        shapes = {_shape(file) for file in read}
        named = [file for file in files if file in read or _shape(file) in shapes]
        names = dict(zip(named, sensor_names(named), strict=True))
        parts = {names[file]: recording for file, recording in read.items()}
        streams = [replace(part.streams[0], sensor=name) for name, part in parts.items()]
        period_s = max(part.understood.get("clock_wraps_at_s", 0) for part in parts.values())
        left_out = [
            codes.FILE_DAMAGED.found(f"{file.name} was left out: {cause}") for file, cause in failed.items()
        ]
        return Recording(
            str(path),
            tuple(unwrap_together(streams, period_s or None)),
            findings=(*left_out, *_merged_findings(parts)),
            understood={"files": {names[f]: {"file": f.name, **part.understood} for f, part in read.items()}},
        )


def sensor_names(files: Sequence[Path]) -> list[str]:
    """The part of the names that differs, in whole words and numbers: kinect1 and kinect10 are 1 and 10."""
    stems = [Path(file.name.removesuffix(".gz")).stem for file in files]
    if len(stems) == 1:
        return re.findall(r"\d+", stems[0])[-1:] or stems
    # The moment at which each file was opened differs too, but from walk to walk as well.
    for texts in ([_MOMENT.sub("", stem) for stem in stems], stems):
        words = [_WORD.findall(text) for text in texts]
        for end in (0, -1):
            while (
                all(len(parts) > 1 for parts in words) and len({parts[end].lower() for parts in words}) == 1
            ):
                for parts in words:
                    del parts[end]
        names = ["".join(parts).strip(" _-.") for parts in words]
        if all(names) and len({name.lower() for name in names}) == len(names):
            return names
    return [file.name for file in files]


def _sensor_files(folder: Path) -> list[Path]:
    entries = [entry for entry in folder.iterdir() if not _SIDE_FILE.fullmatch(entry.name)]
    files = [entry for entry in entries if entry.is_file()]
    hint = f"If each is a recording of its own, give them all: {folder / '*'}"
    if not files:
        raise InputError(folder, f"it holds only folders. {hint}" if entries else "it holds no recording")
    if len(files) > MAX_SENSORS:
        raise InputError(folder, f"more files than the limit of {MAX_SENSORS} sensors. {hint}")
    return sorted(files, key=lambda file: re.sub(r"\d+", lambda n: n[0].zfill(20), file.name))


def _read_each(files: list[Path], options: ReadOptions) -> tuple[dict[Path, Recording], dict[Path, str]]:
    read, failed = {}, {}
    readers: dict[str, Reader] = {}
    for file in files:
        try:
            if _shape(file) not in readers:
                readers[_shape(file)] = plugins.load("readers", choose_reader(file))()
            read[file] = recording = readers[_shape(file)].read(file, options)
        except InputError as error:
            failed[file] = error.cause
            continue
        alone = (
            len(recording.streams) != 1
            or recording.streams[0].sides_known
            or "systems" in recording.understood
        )
        if (alone and len(files) > 1) or len(recording.streams) != 1:
            cause = f"{file.name} is a whole recording in itself. Give the files: {file.parent / '*'}"
            raise InputError(file.parent, cause)
    return read, failed


def _shape(file: Path) -> str:
    return re.sub(r"\d+", "0", file.name.lower())


def _merged_findings(parts: dict[str, Recording]) -> list[Finding]:
    """What all the files share is said once. The rest names its sensor."""
    counts = Counter(finding for part in parts.values() for finding in part.findings)
    merged = []
    for name, part in parts.items():
        for finding in part.findings:
            if counts[finding] < len(parts):
                finding = replace(finding, sensor=name, message=f"sensor {name}: {finding.message}")
            merged.append(finding)
    return merged
