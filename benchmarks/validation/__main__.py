"""Write docs/validation.md."""

import sys
from importlib import import_module

from benchmarks import DATA, ROOT
from core_pkg.files import write_text

REAL = ("optotrak", "six_kinect", "events", "change")
SIMULATED = ("virtual_sensors", "sides", "markers", "walk_tests", "depth")
INTRODUCTION = """# Validation

`make validation` writes this page. It needs the public recordings that are credited at the end, in the folder
that `WALKWAY_DATA` names. Nothing here was measured with our own drivers on a device.
"""
CREDITS = """# Sources of the data

| Folder | Source |
| --- | --- |
| `optotrak` | A trial of Geerse, Coolen and Roerdink, PLoS ONE 10:e0139913, 2015, from margokhokhlova/LaB_kinect |
| `six-kinect` | Jun, Lee, Lee, Lee and Kim, IEEE Access 8:139881, 2020; kooksung/pathological_gait_datasets |
| `mocap` | McGill MOTION Lab (mcgillmotionlab/biomechzoo); tsalemink/C3D-parser; Shida et al., Front Neurosci \
17:992585, 2023; Fukuchi et al. 2018, doi:10.6084/m9.figshare.5722711; DART-Lab-LLUI/python-gaitalytics. \
The event labels are those labs' own |
| `depth` | fsousa96/image_processing |
| `markers` | MarekKowalski/LiveScan3D and BuildingVolumes/LiveScan3D |
| `layouts` | margokhokhlova/VICON_data_treatement and LaB_kinect; ranBernstein/GaitKinect; HPI-CH/sevivi; \
madelinegannon/kinect_skeleton_playback; gsalierno/py-kinect-skeleton-visualizer; \
DavidVeloz95/Kinect-Based-Human-Motion-Analysis |
| `bags` | ros2/rosbag2 |
| `statistics` | Shrout and Fleiss 1979; Bland and Altman 1986; the R package cccrm; PhysioNet; Bohannon and \
Andrews 2011 |
"""


def section(topic: str) -> str:
    print(topic, file=sys.stderr)
    return str(import_module(f"benchmarks.validation.{topic}").section()).strip() + "\n"


if __name__ == "__main__":
    if not DATA.is_dir():
        sys.exit(f"error: no recordings in {DATA}; set WALKWAY_DATA")
    parts = ["# Real recordings\n", *map(section, REAL), "# Simulated sensors\n", *map(section, SIMULATED)]
    write_text(ROOT / "docs" / "validation.md", "\n".join([INTRODUCTION, *parts, CREDITS]))
