"""The lower bounds in pyproject.toml, for test_lowest.sh.

`others` prints the locked versions of everything else.
`check` compares the installed versions with the bounds.
"""

import re
import sys
from importlib.metadata import requires, version
from pathlib import Path

from packaging.requirements import Requirement
from packaging.version import Version

LAST_PYTHON_WITH_ALL_WHEELS = (3, 11)
NEED_NUMPY_2 = ("pandas",)  # At the locked version, so an earlier one is left to the resolver.


def bounds() -> dict[str, Version]:
    found = {}
    for requirement in map(Requirement, requires("kinect-walkway") or ()):
        marker = requirement.marker
        if marker is None or any(marker.evaluate({"extra": extra}) for extra in ("console", "markers")):
            lowest = [part.version for part in requirement.specifier if part.operator == ">="]
            if not lowest:
                sys.exit(f"error: {requirement.name} has no lower bound in pyproject.toml")
            found[requirement.name] = Version(lowest[0])
    return found


def print_others() -> None:
    lock, ours = (Path(__file__).parent / "requirements.txt").read_text(), bounds()
    for name, pin in re.findall(r"^([\w.-]+)(==.*?) \\$", lock, re.MULTILINE):
        if name not in ours and name not in NEED_NUMPY_2:
            print(name + pin)


def check() -> None:
    print("Lowest versions:", ", ".join(f"{name} {version(name)}" for name in bounds()), flush=True)
    above = [name for name, bound in bounds().items() if Version(version(name)) != bound]
    if above and sys.version_info[:2] <= LAST_PYTHON_WITH_ALL_WHEELS:
        sys.exit(
            f"error: {', '.join(above)} cannot be installed at the lower bound; raise it in pyproject.toml"
        )


if __name__ == "__main__":
    {"others": print_others, "check": check}[sys.argv[1]]()
