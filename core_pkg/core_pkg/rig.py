"""The rig file: sensors, their hosts and back ends, markers and the walkway."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from core_pkg import schema, yaml_text
from core_pkg.errors import ConfigError, InputError
from core_pkg.ground import ground_of
from core_pkg.pose import LINK_FROM_OPTICAL, Pose
from core_pkg.resources import share_dir
from core_pkg.schema import require

FORMAT = 1
MAX_SENSORS = 64
Vector = tuple[float, float, float]


@dataclass(frozen=True)
class Sensor:
    name: str
    backend: str
    host: str = "control"
    position_m: Vector | None = None  # Where the tripod is meant to stand. Never used to measure.
    rpy_deg: Vector = (0.0, 0.0, 0.0)  # Of the link frame: x is the view direction.
    settings: Mapping[str, Any] = field(default_factory=dict)  # Checked by the back end.

    def __post_init__(self) -> None:
        valid = re.fullmatch(r"(?=.{1,40}$)[a-z][a-z0-9]*(_[a-z0-9]+)*", self.name) and self.name != "walkway"
        require(valid, f"`{self.name}` cannot name a sensor: use a letter, then letters, digits and `_`")
        require(re.fullmatch(r"[a-z0-9][a-z0-9._-]{0,62}", self.host), f"`{self.host}` cannot name a host")

    @property
    def planned_pose(self) -> Pose | None:
        """World from optical axes."""
        if self.position_m is None:
            return None
        return Pose.from_rpy_deg(self.position_m, self.rpy_deg) @ LINK_FROM_OPTICAL


@dataclass(frozen=True)
class Walkway:
    """It runs along x from the start line at the world's origin."""

    length_m: float = 10.0
    width_m: float = 1.0

    def __post_init__(self) -> None:
        require(0 < self.length_m <= 200 and 0 < self.width_m <= 50, "expected a size in metres")


@dataclass(frozen=True)
class Markers:
    detector: str = "livescan3d"
    refiner: str = "guarded_icp"
    size_m: float = 0.4  # Width of the black shape.
    origin_id: int = 1
    origin_position_m: Vector = (0.0, 0.0, 0.0)  # Where that marker lies in the world.
    origin_rpy_deg: Vector = (0.0, 0.0, 0.0)

    def __post_init__(self) -> None:
        require(0.02 <= self.size_m <= 3, "size_m must be between 0.02 and 3")


@dataclass(frozen=True)
class Fusion:
    method: str = "robust"
    sensors: tuple[str, ...] = ()  # Empty is all.
    deadline_s: float = 0.1  # How long to wait for a silent sensor.

    def __post_init__(self) -> None:
        require(0 < self.deadline_s <= 5, "deadline_s must be between 0 and 5")


@dataclass(frozen=True)
class Gait:
    detector: str = "velocity"
    protocol: str = ""
    protocol_settings: Mapping[str, Any] = field(default_factory=dict)
    depth_sensor: str = ""  # Measure from this sensor's depth images instead of skeletons.
    ground: str = "auto"  # Or fixed, moving, or a treadmill's speed in m/s.

    def __post_init__(self) -> None:
        ground_of(self.ground)


@dataclass(frozen=True)
class Recorder:
    spool: Path = Path("spool")  # On each sensor PC, until the parts are collected.
    depth: bool = False
    color: bool = False


@dataclass(frozen=True)
class Rig:
    sensors: tuple[Sensor, ...]
    name: str = "walkway"
    walkway: Walkway = Walkway()
    markers: Markers = Markers()
    fusion: Fusion = Fusion()
    gait: Gait = field(default_factory=Gait)
    recorder: Recorder = Recorder()
    calibration: Path = Path("calibration.yaml")
    study: Path = Path("study")
    simulation: Mapping[str, Any] = field(default_factory=dict)  # Checked by the simulator.
    folder: Path = Path()  # What relative paths start from.
    format: int = FORMAT
    norms: Path | None = None  # A file of `walkway norms`, which the console scores each trial against.

    def __post_init__(self) -> None:
        names = [sensor.name for sensor in self.sensors]
        require(1 <= len(names) <= MAX_SENSORS, f"a rig has 1 to {MAX_SENSORS} sensors")
        for name in names:
            require(names.count(name) == 1, f"two sensors are named `{name}`")
        for name in filter(None, (*self.fusion.sensors, self.gait.depth_sensor)):
            self.sensor(name)

    def sensor(self, name: str) -> Sensor:
        for sensor in self.sensors:
            if sensor.name == name.lower():
                return sensor
        raise ConfigError(f"no sensor `{name}`; {schema.suggest(name, (s.name for s in self.sensors))}")

    def resolve(self, path: str | Path) -> Path:
        return self.folder / Path(path).expanduser()


def find_rig(name: str | Path) -> Path:
    """A rig file, or the name of a shipped one."""
    path = Path(name).expanduser()
    if path.is_file() or path.suffix or len(path.parts) != 1:
        return path.absolute()
    shipped = {file.stem: file for file in (share_dir("walkway_bringup") / "rigs").glob("*.yaml")}
    if path.name.lower() not in shipped:
        raise InputError(name, f"neither a file nor a shipped rig; {schema.suggest(path.name, shipped)}")
    return shipped[path.name.lower()]


def load_rig(name: str | Path, folder: Path | None = None) -> Rig:
    """Relative paths start from `folder`, else from the rig file, or from here for a shipped rig."""
    path = find_rig(name)
    try:
        data = yaml_text.parse(yaml_text.read_text(path))
        schema.check_format(data, FORMAT)
        rig = schema.build(Rig, _lower_names(data))
    except ConfigError as error:
        raise InputError(path, str(error)) from error
    home = Path.cwd() if path.parent == share_dir("walkway_bringup") / "rigs" else path.parent
    return replace(rig, folder=folder or home / rig.folder.expanduser())


def _lower_names(data: dict[str, Any]) -> dict[str, Any]:
    """Sensor names become topics and file names, where letter case would make a difference."""

    def lower(sensor: Any) -> Any:
        if not isinstance(sensor, dict):
            return sensor
        named = ("name", "host", "backend")
        return {k: v.lower() if k.lower() in named and isinstance(v, str) else v for k, v in sensor.items()}

    listed = {k: v for k, v in data.items() if k.lower() == "sensors" and isinstance(v, list)}
    return data | {key: [lower(sensor) for sensor in sensors] for key, sensors in listed.items()}
