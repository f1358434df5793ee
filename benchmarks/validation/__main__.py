"""Write docs/validation.md, or with names of topics as arguments, only print those."""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module

from benchmarks import DATA, ROOT
from core_pkg.files import write_text

CHAPTERS = {
    "Steps": (
        *("trackers", "video", "optotrak", "events", "one_kinect", "six_kinect", "hard_walks"),
        *("ablation", "conditions"),
    ),
    "Angles and walk tests": ("kinematics", "walk_tests"),
    "Statistics": ("reliability", "intervals", "change", "false_alarms"),
    "The rig": ("any_walk", "rig_check", "virtual_sensors", "markers"),
    "Simulated walkers": ("variability", "sides", "depth"),
}
INTRODUCTION = """# Validation

`make validation` writes this page from [public recordings](#sources-of-the-data) and our simulator. Nothing here was
measured with our own drivers on a device. People are "held out" if no constant of the method was chosen on them.
"""
CREDITS = """# Sources of the data

The recordings belong to other people and are not shipped. To repeat a section, download its files from the GitHub
repository below into a folder of that name, and set `WALKWAY_DATA` to the folder above it. Sets marked * must be
converted to [plain CSV](formats.md#plain-csv). Each module of `benchmarks/validation` names the files that it reads.

| Folder | Source |
| --- | --- |
| `optotrak`*, `odd`* | Geerse, Coolen and Roerdink, PLoS ONE 10:e0139913, 2015, from margokhokhlova/LaB_kinect; `odd` is that walk, altered |
| `six-kinect`, `six-kinect-hard` | Jun, Lee, Lee, Lee and Kim, IEEE Access 8:139881, 2020; kooksung/pathological_gait_datasets |
| `one-kinect`* | University of Calgary; patrickkozlow/BT_Labs_Gait_Experiment |
| `two-kinect`* | Chi-Jui Wu; chijuiwu/KinectMultiTrack |
| `video`* | mea-lab/GaitValidation |
| `parkinson`* | UC San Diego; adam2392/Neural_Interaction_Lab_MatlabForPD |
| `zed`* | rzy0901/testZED |
| `slow` | Schreiber and Moissenet, Sci Data 6:111, 2019, CC BY 4.0, from aaronsfox/zmp-opensim. The event labels are theirs |
| `tug`* | Università Politecnica delle Marche, as labelled by the authors of bw05025/TUG-EDGCN |
| `mocap` | McGill MOTION Lab (mcgillmotionlab/biomechzoo); tsalemink/C3D-parser; Shida et al., Front Neurosci \
17:992585, 2023; Fukuchi et al. 2018, doi:10.6084/m9.figshare.5722711; DART-Lab-LLUI/python-gaitalytics. \
The event labels are those labs' own |
| `exports` | WPI-AIM/AIM_GaitAnalysisToolkit; olivierlar/miningsuite; opensim-org/opensim-models; \
EmilianoRF/Biomec-nica; BMClab/BMC; keenon/nimblephysics; emelieseguin/Group3_Matlab |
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


def page() -> str:
    topics = [topic for chapter in CHAPTERS.values() for topic in chapter]
    with ProcessPoolExecutor() as pool:
        sections = dict(zip(topics, pool.map(section, topics), strict=True))
    parts = [INTRODUCTION]
    for title, chapter in CHAPTERS.items():
        parts += [f"# {title}\n", *(sections[topic] for topic in chapter)]
    return "\n".join([*parts, CREDITS])


if __name__ == "__main__":
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # The sections already share the cores.
    if not DATA.is_dir():
        sys.exit(f"error: no recordings in {DATA}; set WALKWAY_DATA")
    if sys.argv[1:]:
        print("\n".join(map(section, sys.argv[1:])))
    else:
        write_text(ROOT / "docs" / "validation.md", page())
