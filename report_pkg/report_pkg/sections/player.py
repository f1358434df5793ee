"""The place of the player in a report, with the walks that it plays."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

from markupsafe import Markup

from report_pkg import playback
from report_pkg.markup import NOTHING, section, small_print, tag
from report_pkg.playback.clip import Clip


@dataclass(frozen=True)
class Column:
    """One side of the player: a visit's walks by name, of which it shows the first."""

    title: str
    clips: Mapping[str, Clip]


def player(columns: Sequence[Column]) -> Markup:
    """The report's steps and cycle curves follow the last column."""
    shown = [
        {"title": column.title, "walks": [{"name": n, "clip": asdict(c)} for n, c in column.clips.items()]}
        for column in columns
        if column.clips
    ]
    if not shown:
        return NOTHING
    # Without `<`, no text in the data can end its element.
    data = json.dumps(shown, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    note = "Left is blue and right is orange. A pale limb was guessed, not seen. The floor's squares are 1 m."
    if len(shown) > 1:
        note += " The two walks are timed so that their first used left strikes fall together."
    return section(
        "Playback",
        tag("div", small_print("Playback needs a browser that runs this page's script."), id="player"),
        tag("script", Markup(data), type="application/json", id="walks"),
        tag("script", Markup(playback.script()), type="module"),
        note=note,
        name="playback",
    )
