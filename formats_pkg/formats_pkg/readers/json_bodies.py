"""Bodies in JSON: Kinectron's recordings, the Azure Kinect's offline processor, and files of their kind."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

from core_pkg.errors import InputError
from core_pkg.recording import Recording
from formats_pkg.inference import not_skeletons
from formats_pkg.inference.understand import understand
from formats_pkg.reading import ReadOptions
from formats_pkg.tables import source
from formats_pkg.tables.grid import grid_of_rows

MAX_BYTES = 128 * 2**20
MAX_DEPTH = 32
_JOINTS = ("jointpositions", "joints", "keypoints3d", "skeleton")
_IDS = ("trackingid", "bodyid", "id", "bodyindex")
_POSITIONS = ("position", "pos", "cameraposition", "xyz")
_STATES = ("trackingstate", "confidencelevel", "confidence", "state")
_NAMES = ("name", "jointname", "jointtype", "joint", "type")
_WHEN = re.compile(r"(?!.*start).*(time|stamp).*|t|frame(id|index|number|num)?")
Body = tuple[dict[str, str], dict[str, list[str]]]  # What is known of its frame, and its joints' cells.


class JsonReader:
    """Kinectron's and the Azure Kinect offline processor's JSON, and JSON Lines."""

    def recognises(self, path: Path) -> bool:
        return bool(re.match(r'[\s\[]*\{\s*["}]|\s*\[\s*\]|(\s*\[){8}', source.head(path)))

    def read(self, path: Path, options: ReadOptions) -> Recording:
        try:
            documents = list(_documents(source.read_text(path, MAX_BYTES, options.encoding)))
            bodies = list(_bodies(documents, {}, [], 0))
        except RecursionError as error:
            raise InputError(path, f"nested more deeply than the limit of {MAX_DEPTH}") from error
        except ValueError as error:
            raise InputError(path, f"not valid JSON, or cut short: {error}") from error
        when = list(dict.fromkeys(key for known, _ in bodies for key in known))[:32]
        names = list(dict.fromkeys(name for _, points in bodies for name in points))[:256]
        if not names:
            what = not_skeletons.by_start(source.head(path))
            raise InputError(
                path, what or "the JSON holds no tracked body with `joints` or `joint_positions`"
            )
        header = when + [f"{name} {field}" for name in names for field in ("x", "y", "z", "state")]
        rows = [
            [known.get(key, "") for key in when] + [cell for n in names for cell in points.get(n, [""] * 4)]
            for known, points in bodies
        ]
        return understand(path, grid_of_rows(path, [header, *rows], ".", {}), options)


def _documents(text: str) -> Iterator[Any]:
    decoder, gap, end = json.JSONDecoder(), re.compile(r"[\s,]*"), 0
    while (found := gap.match(text, end)) and found.end() < len(text):
        document, end = decoder.raw_decode(text, found.end())
        yield document


@lru_cache(maxsize=1024)
def _plain(key: str) -> str:
    return re.sub(r"[\W_]", "", key.lower())


def _fields(node: dict[str, Any]) -> dict[str, Any]:
    return {_plain(key): value for key, value in node.items()}


def _bodies(node: Any, known: dict[str, str], names: list[Any], depth: int) -> Iterator[Body]:
    """Each body, with the times and the id that it or the objects around it state."""
    if depth > MAX_DEPTH:
        raise RecursionError
    if isinstance(node, list):
        for index, item in enumerate(node):
            counted = {"frame": str(index)} if isinstance(item, dict) and "bodies" in _fields(item) else {}
            yield from _bodies(item, known | counted, names, depth + 1)
    if not isinstance(node, dict):
        return
    fields = _fields(node)
    if fields.get("tracked") is False or fields.get("istracked") is False:
        return
    known = known | {key: _cell(value) for key, value in node.items() if _WHEN.fullmatch(_plain(key))}
    if body_id := next((_cell(fields[key]) for key in _IDS if key in fields), None):
        known["body"] = f"id {body_id}"  # As a word: tracking ids are too long for a float.
    if isinstance(fields.get("jointnames"), list):
        names = fields["jointnames"]
    if points := next(filter(None, (_points(fields.get(key), names) for key in _JOINTS)), None):
        yield known, points
    elif fields.get("bodies") == []:
        yield known, {}
    else:
        yield from _bodies([v for v in node.values() if isinstance(v, list | dict)], known, names, depth + 1)


def _points(listed: Any, names: list[Any]) -> dict[str, list[str]]:
    if isinstance(listed, list):
        listed = {str(names[i]) if i < len(names) else f"j{i}": joint for i, joint in enumerate(listed)}
    points = {}
    for name, joint in listed.items() if isinstance(listed, dict) else ():
        fields = _fields(joint) if isinstance(joint, dict) else {}
        if xyz := _xyz(next((fields[key] for key in _POSITIONS if key in fields), joint)):
            own = next((fields[key] for key in _NAMES if isinstance(fields.get(key), str)), name)
            points[own] = [*xyz, next((_cell(fields[key]) for key in _STATES if key in fields), "")]
    return points


def _xyz(point: Any) -> list[str]:
    if isinstance(point, dict):
        fields = _fields(point)
        prefix = "camera" * ("camerax" in fields)
        point = [fields[prefix + axis] for axis in "xyz" if prefix + axis in fields]
    valid = isinstance(point, list) and len(point) in (3, 4) and not isinstance(point[0], list | dict)
    return [_cell(value) for value in point[:3]] if valid else []


def _cell(value: Any) -> str:
    return str(math.nan if value is None or isinstance(value, list | dict) else value)
