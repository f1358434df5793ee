"""Where the rigs and message definitions are: in a checkout, a wheel or a colcon install."""

from functools import cache
from pathlib import Path

_CHECKOUT_FOLDERS = {"walkway_bringup": "launch", "msgs_pkg": "msgs_pkg"}


@cache
def share_dir(package: str) -> Path:
    here = Path(__file__).resolve()
    for folder in (here.parents[2] / _CHECKOUT_FOLDERS[package], here.parents[1] / "walkway_share" / package):
        if (folder / "package.xml").is_file():
            return folder
    try:
        from ament_index_python.packages import get_package_share_directory

        return Path(get_package_share_directory(package))
    except (ImportError, KeyError, OSError):
        return here.parents[1] / "walkway_share" / package
