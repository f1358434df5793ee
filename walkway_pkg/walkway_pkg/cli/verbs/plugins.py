"""List the installed plugins, and why one cannot load."""

from argparse import ArgumentParser, Namespace

from core_pkg import plugins
from core_pkg.driver import why_unavailable
from core_pkg.errors import PluginError
from walkway_pkg.cli.extras import what_is_needed


def configure(parser: ArgumentParser) -> None:
    pass


def run(args: Namespace) -> int:
    for kind in plugins.KINDS:
        print(f"walkway.{kind}")
        for name in plugins.installed(kind):
            print(f"  {name:<16}{_describe(kind, name)}")
    return 0


def _describe(kind: str, name: str) -> str:
    try:
        plugin = plugins.load(kind, name)
    except PluginError as error:
        needed = what_is_needed(error.__cause__)
        return f"UNAVAILABLE: it needs {needed}" if needed else f"UNAVAILABLE: {error}"
    if lacking := why_unavailable(plugin):
        return f"UNAVAILABLE: {lacking}"
    return str(plugin.__doc__ or "").strip().partition("\n")[0]
