"""Tell which walks are of the same person."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from core_pkg.errors import ConfigError, InputError
from recording_pkg.study import Trial

WAYS = ("auto", "name", "folder", "input")
_CODE = re.compile(r"\D*\d+(?=\D)")  # `human1` of `human1_normal3`
_WORD = re.compile(r"[^\W_]*")  # `anna` of `anna_2`


def people_of(contents: Sequence[Mapping[str, Any]], way: str) -> list[str]:
    """A name for the person of each result. A subject's code, where there is one, decides."""
    paths = [_recording(Path(content["source"])) for content in contents]
    codes = [_subject(content, path) for content, path in zip(contents, paths, strict=True)]
    if way == "auto":
        way = _evident_way([path for path, code in zip(paths, codes, strict=True) if not code])
    return [code or _person(path, way) for code, path in zip(codes, paths, strict=True)]


def _evident_way(paths: Sequence[Path]) -> str:
    names = [_person(path, "name") for path in paths]
    if all(_CODE.match(_name(path)) for path in paths):
        homes = set(zip(names, (path.parent for path in paths), strict=True))
        if len(homes) > len(set(names)):
            cause = "the same name is in several folders, so it is unclear whose each walk is"
            raise ConfigError(f"{cause}; choose --people-by name, folder or input")
        return "name"
    if len({path.parent for path in paths}) > 1:
        return "folder"
    return "name" if len(set(names)) > 1 else "input"


def _person(path: Path, way: str) -> str:
    if way == "name":
        start = _CODE.match(_name(path)) or _WORD.match(_name(path))
        return start[0] if start and start[0] else _name(path)
    return str(path.parent if way == "folder" else path)


def _name(path: Path) -> str:
    return (path.name if path.is_dir() else path.name.partition(".")[0]).casefold()


def _recording(path: Path) -> Path:
    """A trial's bag and a result.json go by the name of their folder."""
    path = path.absolute()
    return path.parent if path.name.lower() in ("result.json", "bag") else path


def _subject(content: Mapping[str, Any], path: Path) -> str:
    try:
        code = Trial.load(path).subject
    except InputError:
        code = (content.get("subject") or {}).get("code") or ""
    return str(code).casefold()
