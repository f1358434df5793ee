"""What the user says of the ground under the walker, on the command line or in a rig file."""

from __future__ import annotations

from typing import Literal

from core_pkg.errors import ConfigError

# `auto` takes it for a belt while the pelvis stays put. A number is its speed in m/s.
Ground = Literal["auto", "fixed", "moving"] | float
_WORDS: dict[str, Ground] = {"auto": "auto", "fixed": "fixed", "moving": "moving"}
_FASTEST_M_S = 5


def ground_of(stated: str | float) -> Ground:
    text = str(stated).strip().lower()
    if text in _WORDS:
        return _WORDS[text]
    try:
        speed_m_s = float(text.replace(",", "."))
    except ValueError:
        speed_m_s = 0.0
    if not 0 < speed_m_s <= _FASTEST_M_S:
        expected = f"auto, fixed, moving, or a belt's speed of up to {_FASTEST_M_S} m/s"
        raise ConfigError(f"ground: expected {expected}, not `{stated}`")
    return speed_m_s
