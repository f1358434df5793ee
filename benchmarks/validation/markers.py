"""Marker calibration against the simulator's true poses, and the detector on real photographs."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from PIL import Image

from benchmarks import DATA
from calibration_pkg.markers.calibrate import calibrate
from calibration_pkg.markers.pentagon import PentagonDetector
from core_pkg.rig import load_rig
from sim_pkg.lab import photograph, true_calibration

SEEDS = range(100, 105)
CASES = (
    ("mueller", "livescan3d", "guarded_icp", 2),
    ("mueller", "aruco", "guarded_icp", 2),
    ("mueller", "livescan3d", "guarded_icp", 1),
    ("mueller", "livescan3d", "mueller2017", 2),
    ("geerse", "livescan3d", "guarded_icp", 2),
    ("geerse", "livescan3d", "mueller2017", 2),
    ("single", "livescan3d", "guarded_icp", 2),
)
PHOTOGRAPHS = {
    **{f"original/{i}b.gif": f"{i}" for i in range(6)},
    "photos/Single_Marker.jpg": "2",
    "photos/LS_OneMarker_Good.jpg": "2",
    "photos/LS_OneMarker_Bad.jpg": "none whole",
    "photos/Calib_Cubes.JPG": "1, 2, 2, 3, 4",
}


def section() -> str:
    lines = [
        "## Marker calibration (simulated)",
        "",
        f"Each row pools every sensor over {len(SEEDS)} seeds, which change the tripods' true poses,",
        "each sensor's depth offset and colour registration, and the noise. The calibration sees three",
        "rendered images per sensor and nothing else. Errors are against the true pose in the world, with",
        "no alignment afterwards; marker 1 lies exactly where the rig says. The target is 10 mm and 0.3°",
        "for every sensor. The Kinect v2 back ends give colour at 1024 x 848.",
        "",
        "| Rig | Markers | Method | Colour, px | Median / worst, mm | Median / worst, ° |",
        "|---|---|---|---|---|---|",
        *(_row(*case) for case in CASES),
    ]
    return "\n".join([*lines, *_photographs(), ""])


def _row(name: str, detector: str, refiner: str, color_scale: int) -> str:
    rig = load_rig(name)
    markers = replace(rig.markers, detector=detector, refiner=refiner)
    rig = replace(rig, markers=markers, simulation={**rig.simulation, "kinect": {"color_scale": color_scale}})
    gaps = []
    for seed in SEEDS:
        found, truth = calibrate(photograph(rig, seed), markers), true_calibration(rig, seed)
        gaps += [true.pose.inverse() @ found.sensors[sensor].pose for sensor, true in truth.sensors.items()]
    mm, deg = [1000 * np.linalg.norm(gap.translation_m) for gap in gaps], [gap.angle_deg for gap in gaps]
    return (
        f"| {name} | {detector} | {refiner} | {512 * color_scale} x {424 * color_scale} "
        f"| {np.median(mm):.1f} / {np.max(mm):.1f} | {np.median(deg):.2f} / {np.max(deg):.2f} |"
    )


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
