"""A bag or trial, played through the fusion, gait and viewer nodes. The launch ends with the bag."""

from walkway_pkg.launching import RIG, VIEWS, describe, flag

PLAYBACK = {
    "bag": (None, "a bag, or a trial's folder"),
    "rate": ("1.0", "speed, as a multiple of real time"),
    "start": ("0.0", "seconds into the bag"),
    "loop": ("false", "start again at the end"),
}


def playback(values):
    return {"playback": {name: values[name] for name in PLAYBACK} | {"loop": flag(values, "loop")}}


def generate_launch_description():
    return describe({**RIG, **PLAYBACK, **VIEWS}, playback)
