"""Marker calibration against the simulator's true poses, and the detector on real photographs."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

import numpy as np
from PIL import Image

from benchmarks import DATA
from benchmarks.markdown import table
from calibration_pkg.icp import GuardedIcp, PlainIcp
from calibration_pkg.markers.calibrate import adjusted, chained
from calibration_pkg.markers.pentagon import PentagonDetector
from calibration_pkg.markers.views import look
from core_pkg import plugins
from core_pkg.pose import Pose, fit_rigid
from core_pkg.rig import Rig, load_rig
from sim_pkg.lab import photograph, true_calibration

SEEDS = range(100, 103)  # The methods' constants were chosen on the seeds 0 to 2.
SHIPPED = (
    ("mueller", "livescan3d"),
    ("geerse", "livescan3d"),
    ("mueller", "aruco"),
    ("single", "livescan3d"),
)
COMPARED = SHIPPED[:2]  # The paper's refiner is slow, so it runs on these alone.
FAULTS = {
    "None": {},
    "Each sensor finds each marker 2 cm off": {"marker_slip_m": 0.02},
    "Each finds each turned by 1°": {"marker_slip_deg": 1.0},
    "Colour at 512 x 424, not 1024 x 848": {"kinect": {"color_scale": 1}},
}
# Length, depth, height and yaw of the cupboards and desks that alternate along each side of the walkway.
SIDES = {
    1.75: ((0.6, 0.5, 1.8, 20), (0.8, 0.45, 0.8, -15)),
    -1.75: ((0.8, 0.45, 0.9, 10), (0.5, 0.5, 1.6, -30)),
}
IN_VIEW_M = np.array(list(product((-1, 1), (-1, 1), (1.5, 3.5))), float)  # Where a sensor measures people.
Poses = dict[str, Pose]
PHOTOGRAPHS = {
    **{f"original/{i}b.gif": f"{i}" for i in range(6)},
    "photos/Single_Marker.jpg": "2",
    "photos/LS_OneMarker_Good.jpg": "2",
    "photos/LS_OneMarker_Bad.jpg": "none whole",
    "photos/Calib_Cubes.JPG": "1, 2, 2, 3, 4",
}


def section() -> str:
    methods = ["Chain alone", "`mueller2017`", "Adjusted, no ICP", "Default"]
    lines = [
        "## Marker calibration (simulated)",
        "",
        f"The calibration sees three rendered images per sensor, in {len(SEEDS)} labs that were not used for tuning.",
        "These are the median and worst errors of the sensors' poses, with no alignment. The target is 10 mm and 0.3°.",
        "",
        table(
            ["Rig, markers", *(f"{method}, mm" for method in methods), "Default, °"],
            (_shipped(*case) for case in SHIPPED),
        ),
        "",
        "Next, `mueller` and `geerse` stand in a room with furniture on three sides. No method can tell that marker 1",
        "itself is off, so the error is of the sensors against each other: the RMS over the space that they see, after one",
        "rigid alignment, as the mean and worst of the labs. ICP should halve it under a fault, and never raise it.",
        "",
        table(
            [
                "Fault",
                "Chain alone, mm",
                "Adjusted, no ICP, mm",
                "Default, mm",
                "Left by ICP",
                "Labs made worse",
            ],
            map(_furnished, FAULTS),
        ),
    ]
    return "\n".join([*lines, *_photographs(), ""])


def _stages(rig: Rig, seed: int, with_paper: bool = False) -> tuple[Poses, dict[str, Poses]]:
    """The true poses, and each method's from the same images."""
    detector = plugins.load("marker_detectors", rig.markers.detector)()
    views = [look(sensor, images, detector) for sensor, images in photograph(rig, seed).items()]
    chain = chained(views, detector, rig.markers)
    corrected, fit = adjusted(chain, views)
    found = {
        "chain": chain.sensors,
        "adjusted": fit.layout.sensors,
        "default": GuardedIcp().refine(fit.layout, corrected).poses,
    }
    if with_paper:
        found["paper"] = PlainIcp().refine(chain, views).poses
    return {name: placed.pose for name, placed in true_calibration(rig, seed).sensors.items()}, found


def _shipped(name: str, detector: str) -> list[str]:
    rig = load_rig(name)
    rig = replace(rig, markers=replace(rig.markers, detector=detector))
    labs = [_stages(rig, seed, (name, detector) in COMPARED) for seed in SEEDS]

    def gaps(method: str) -> list[Pose]:
        return [
            truth[s].inverse() @ pose for truth, found in labs for s, pose in found.get(method, {}).items()
        ]

    cells = [f"{name}, {detector}"]
    for method in ("chain", "paper", "adjusted", "default"):
        mm = [1000 * np.linalg.norm(gap.translation_m) for gap in gaps(method)]
        cells.append(f"{np.median(mm):.1f} / {np.max(mm):.1f}" if mm else "not run")
    degrees = [gap.angle_deg for gap in gaps("default")]
    return [*cells, f"{np.median(degrees):.2f} / {np.max(degrees):.2f}"]


def _furnished(fault: str) -> list[str]:
    labs = []
    for rig in map(load_rig, ("mueller", "geerse")):
        rig = replace(rig, simulation={**rig.simulation, "furniture": _furniture(), **FAULTS[fault]})
        labs += [_stages(rig, seed) for seed in SEEDS]
    chain, before, after = (
        np.array([_apart_mm(found[method], truth) for truth, found in labs])
        for method in ("chain", "adjusted", "default")
    )
    errors = [f"{mm.mean():.1f} / {mm.max():.1f}" for mm in (chain, before, after)]
    return [
        fault,
        *errors,
        f"{100 * after.mean() / before.mean():.0f} %",
        f"{(after > before).sum()} of {len(labs)}",
    ]


def _furniture() -> list[dict[str, object]]:
    boxes = [(-1.0, y, 0.7, 0.7, 1.2, yaw) for y, yaw in ((-0.6, 35), (0.6, 55))]  # Behind the start line.
    boxes += [(0.6 + 1.25 * i, y, *kinds[i % 2]) for i in range(8) for y, kinds in SIDES.items()]
    return [{"centre_m": [x, y, h / 2], "size_m": [a, b, h], "yaw_deg": yaw} for x, y, a, b, h, yaw in boxes]


def _apart_mm(found: Poses, truth: Poses) -> float:
    found_m, true_m = (
        np.vstack([poses[name].apply(IN_VIEW_M) for name in truth]) for poses in (found, truth)
    )
    gaps_m = fit_rigid(found_m, true_m).apply(found_m) - true_m
    return float(1000 * np.sqrt(np.square(gaps_m).sum(axis=1).mean()))


def _photographs() -> list[str]:
    if not (DATA / "markers").is_dir():
        return []
    lines = [
        "",
        "## Marker detection (real)",
        "",
        "LiveScan3D's marker files and photographs (MarekKowalski/LiveScan3D and BuildingVolumes/LiveScan3D,",
        "MIT). The ids shown in the photographs are model-labelled.",
        "",
        "| Image | Shows | Found |",
        "|---|---|---|",
    ]
    for file, shown in PHOTOGRAPHS.items():
        found = PentagonDetector().detect(np.array(Image.open(DATA / "markers" / file).convert("RGB")))
        ids = ", ".join(map(str, sorted(detection.marker_id for detection in found)))
        lines.append(f"| {file} | {shown} | {ids or 'none'} |")
    return lines
