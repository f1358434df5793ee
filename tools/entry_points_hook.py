"""Give the wheel the plugins that each colcon package declares, so that they are written once."""

from configparser import ConfigParser
from pathlib import Path
from typing import Any

from hatchling.metadata.plugin.interface import MetadataHookInterface


class EntryPointsHook(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        groups: dict[str, dict[str, str]] = {}
        config = ConfigParser()
        for path in sorted(Path(self.root).glob("*_pkg/setup.cfg")):
            config.clear()
            config.read_dict({"options.entry_points": {}})
            config.read(path, encoding="utf-8")
            for group, lines in config["options.entry_points"].items():
                if group.startswith("walkway."):
                    pairs = (line.split(" = ") for line in lines.strip().splitlines())
                    groups.setdefault(group, {}).update(pairs)
        metadata["entry-points"] = groups
