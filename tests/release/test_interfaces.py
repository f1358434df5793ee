"""What each release offered to programs is still there. Anything may be added, if it is optional."""

import inspect
import pkgutil
from importlib.util import find_spec

from tests.release import surface
from tests.support import ROOT


def broken_arguments(name, old, function):
    new = surface.arguments_of(function)
    old_names, new_names = ([argument.strip("*=") for argument in listed] for listed in (old, new))
    old_by_place, new_by_place = (
        [argument.strip("=") for argument in listed if not argument.startswith("*")] for listed in (old, new)
    )
    if new_by_place[: len(old_by_place)] != old_by_place:
        yield f"{name} took {old_by_place} in this order, and now takes {new_by_place}"
    for lost in set(old_names) - set(new_names):
        yield f"{name} lost the argument {lost}"
    was_required = {argument.strip("*") for argument in old if not argument.endswith("=")}
    for argument in new:
        if not argument.endswith("=") and argument.strip("*") not in was_required:
            yield f"{name} now requires {argument}"


def broken_promises(name, old):
    try:
        thing = pkgutil.resolve_name(name)
    except (ImportError, AttributeError):
        yield f"{name} is gone"
        return
    if "arguments" in old:
        yield from broken_arguments(name, old["arguments"], thing)
    if not inspect.isclass(thing):
        return
    attributes = set(surface.attributes_of(thing))
    for lost in set(old["attributes"]) - attributes:
        yield f"{name}.{lost} is gone"
    if surface.is_protocol(thing):
        for added in attributes - set(old["attributes"]):
            yield f"{name} asks for {added}, which existing plugins lack"
    for method in attributes & set(old["methods"]):
        yield from broken_arguments(f"{name}.{method}", old["methods"][method], getattr(thing, method))


def test_documented_python_names_keep_their_arguments_and_fields(promised):
    names = promised["python"]
    if not find_spec("rclpy"):
        names = {name: old for name, old in names.items() if ".recorder.client." not in name}
    assert [broken for name, old in names.items() for broken in broken_promises(name, old)] == []


def test_every_verb_keeps_its_options(promised):
    main = surface.entry_points()["console_scripts"]["walkway"].load()
    for verb, old_options in promised["verbs"].items():
        options = surface.options_of(surface.command_line(main, verb.split()))
        for name, old in old_options.items():
            assert name in options, f"walkway {verb} lost {name}"
            new = options[name]
            assert new["values"] in _AT_LEAST.get(old["values"], [old["values"]]), (verb, name)
            assert not new["choices"] or (old["choices"] and set(old["choices"]) <= set(new["choices"]))
        for name, new in options.items():
            was_required = name in old_options and old_options[name]["required"]
            assert was_required or not new["required"], f"walkway {verb} now requires {name}"


# The values of argparse's `nargs` that accept whatever the key accepted.
_AT_LEAST = {None: [None, "?", "+", "*"], "?": ["?", "*"], "+": ["+", "*"]}


def test_plugins_and_programs_keep_their_names(promised):
    points = surface.entry_points()
    has_ros = find_spec("rclpy")
    for group, names in promised["entry_points"].items():
        assert set(names) <= set(points[group])
        for name in names if has_ros else []:
            assert callable(points[group][name].load())


def test_messages_and_services_are_unchanged(promised):
    """ROS hashes a type's fields, so even one more would cut off every program built before."""
    for path, lines in promised["definitions"].items():
        assert surface.definition(ROOT / path) == lines, path
