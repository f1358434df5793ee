"""A user's own word on which marker is which, for labels that say nothing, such as `M7`."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from core_pkg import files
from core_pkg.schema import require, suggest
from formats_pkg.markers.labels import Landmark, landmark_of, without_shared_name

MAX_BYTES = 2**20
_IGNORED = "-"


def landmarks_of(labels: Sequence[str], mapping: str | None) -> list[Landmark | None]:
    """The landmark of each label. `mapping` is `LABEL=LANDMARK,...`, or a file with such a pair a line."""
    given = {_plain(label): landmark for label, landmark in _pairs(mapping)} if mapping else {}
    plain_labels = [_plain(label) for label in labels]
    for label in given:
        require(label in plain_labels, f"--markers names no marker `{label}`; {suggest(label, plain_labels)}")
    landmarks = []
    for label, plain_label in zip(without_shared_name(labels), plain_labels, strict=True):
        if plain_label in given:
            landmarks.append(given[plain_label])
        elif (guessed := landmark_of(label)) in given.values():
            landmarks.append(None)  # The user has given this landmark to another marker.
        else:
            landmarks.append(guessed)
    return landmarks


def _pairs(mapping: str) -> list[tuple[str, Landmark | None]]:
    text = mapping if "=" in mapping else files.decode(files.read_bytes(Path(mapping), MAX_BYTES))
    pairs = []
    for entry in filter(str.strip, re.split(r"[,;\n]", text)):
        label, _, meaning = (part.strip() for part in entry.rpartition("="))
        require(label, f"--markers needs LABEL=LANDMARK, not `{entry.strip()[:60]}`")
        landmark = landmark_of(meaning)
        example = "such as `left heel`, `right ASIS` or `sacrum`"
        require(landmark or meaning == _IGNORED, f"`{meaning[:60]}` is no landmark, {example}")
        pairs.append((label, landmark))
    return pairs


def _plain(label: str) -> str:
    return unicodedata.normalize("NFKC", label).rpartition(":")[2].strip().casefold()
