"""Describes the public surface of the installed version, in a form that can be stored and compared.

Run with a release, `python -m tests.release.surface` prints the promised.json of that release's folder.
"""

import argparse
import dataclasses
import inspect
import json
import pkgutil
import re
import sys
from contextlib import suppress
from enum import Enum
from importlib import import_module
from importlib.metadata import distribution
from pathlib import Path
from unittest.mock import patch

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/documented_names.txt"))
_OURS = re.compile(r"[a-z_]+_pkg\.|walkway\.")


def documented_names():
    """Of all releases together."""
    texts = [(release / "documented_names.txt").read_text() for release in RELEASES]
    return [line for text in texts for line in text.splitlines() if line and not line.startswith("#")]


def arguments_of(function):
    """Each argument in order: `name`, with `=` if it is optional and `*` if it can only be named."""
    described = []
    for argument in inspect.signature(function).parameters.values():
        if argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            continue
        star = "*" if argument.kind is argument.KEYWORD_ONLY else ""
        equals = "" if argument.default is argument.empty else "="
        described.append(star + argument.name + equals)
    return described


def attributes_of(kind):
    """The public fields, properties and methods that our own classes declare."""
    names = set()
    for base in kind.__mro__:
        if _OURS.match(base.__module__):
            names |= {*vars(base), *inspect.get_annotations(base)}
    return sorted(name for name in names if not name.startswith("_"))


def is_protocol(kind):
    return getattr(kind, "_is_protocol", False)


def command_line(entry_point, words=()):
    """The parser that `walkway WORDS...` builds."""
    built = []

    def keep(parser, *_, **__):
        built.append(parser)
        raise SystemExit

    with patch.object(argparse.ArgumentParser, "parse_args", keep), suppress(SystemExit):
        entry_point(list(words))
    parser = built[0]
    for word in words:
        parser = verbs_of(parser)[word]
    return parser


def verbs_of(parser):
    choices = (action.choices for action in parser._actions if action.nargs == argparse.PARSER)
    return next(choices, {})


def options_of(parser):
    """Each flag, and each positional argument by its place."""
    options, place = {}, 0
    for action in parser._actions:
        if action.nargs == argparse.PARSER:
            continue
        described = {
            "values": action.nargs,
            "required": action.required,
            "choices": list(action.choices or []),
        }
        for name in action.option_strings or [f"argument {(place := place + 1)}"]:
            options[name] = described
    return options


def entry_points():
    """The names in each group."""
    groups = {}
    for point in distribution("kinect-walkway").entry_points:
        groups.setdefault(point.group, {})[point.name] = point
    return groups


def definition(path):
    """The lines of a message or service, without comments."""
    lines = (" ".join(line.partition("#")[0].split()) for line in path.read_text().splitlines())
    return [line for line in lines if line]


def _describe(thing):
    if not inspect.isclass(thing):
        return {"arguments": arguments_of(thing)} if callable(thing) else {}
    described = {"attributes": attributes_of(thing)}
    if not is_protocol(thing) and not issubclass(thing, Exception | Enum):
        described["arguments"] = arguments_of(thing)
    methods = (name for name in described["attributes"] if inspect.isroutine(getattr(thing, name, None)))
    described["methods"] = {
        name: arguments_of(getattr(thing, name)) for name in methods if callable(getattr(thing, name))
    }
    return described


def _types_named_by(thing):
    """Our own classes in the annotations of a protocol's methods, or of a dataclass's fields."""
    annotations = list(inspect.get_annotations(thing).values())
    if is_protocol(thing):
        for method in filter(inspect.isfunction, vars(thing).values()):
            annotations += inspect.get_annotations(method).values()
    scope = vars(import_module(thing.__module__))
    named = (scope.get(word) for word in re.findall(r"\w+", str(annotations)))
    return [kind for kind in named if inspect.isclass(kind) and _OURS.match(kind.__module__)]


def _python_names():
    names = [*documented_names(), *(f"walkway.{name}" for name in import_module("walkway").__all__)]
    things = {name: pkgutil.resolve_name(name) for name in names}
    waiting = [thing for thing in things.values() if is_protocol(thing)]
    while waiting:
        for kind in _types_named_by(waiting.pop()):
            name = f"{kind.__module__}.{kind.__name__}"
            if name not in things:
                things[name] = kind
                waiting += [kind] if dataclasses.is_dataclass(kind) else []
    return {name: _describe(thing) for name, thing in sorted(things.items())}


def _verbs(entry_point, words=()):
    parser = command_line(entry_point, words)
    found = {" ".join(words): options_of(parser)}
    for verb in verbs_of(parser):
        found |= _verbs(entry_point, (*words, verb))
    return found


def _main():
    points = entry_points()
    definitions = sorted(Path("msgs_pkg").glob("*/*.msg")) + sorted(Path("msgs_pkg").glob("*/*.srv"))
    surface = {
        "python": _python_names(),
        "verbs": _verbs(points["console_scripts"]["walkway"].load()),
        "entry_points": {group: sorted(names) for group, names in points.items()},
        "definitions": {path.as_posix(): definition(path) for path in definitions},
    }
    sections = []
    for section, entries in surface.items():
        lines = ",\n".join(f"  {json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items())
        sections.append(f' "{section}": {{\n{lines}\n }}')
    sys.stdout.write("{\n" + ",\n".join(sections) + "\n}\n")


if __name__ == "__main__":
    _main()
