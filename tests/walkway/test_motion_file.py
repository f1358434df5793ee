import numpy as np
import pytest

import walkway
from formats_pkg.exporters.mot import write_mot
from tests.support.walks import write_walk
from walkway_pkg.cli import main


def read_mot(path):
    header, table = path.read_text().split("endheader\n")
    names, *rows = (line.split("\t") for line in table.splitlines())
    assert f"nRows={len(rows)}\nnColumns={len(names)}\ninDegrees=yes" in header
    return dict(zip(names, np.array(rows, float).T, strict=True))


def test_convert_writes_the_angles_for_opensim(tmp_path, capsys):
    source = write_walk(tmp_path / "walk.csv")
    assert main(["convert", str(source), str(tmp_path / "walk.MOT")]) == 0
    written = read_mot(tmp_path / "walk.MOT")
    angles_deg = walkway.analyze(source).people[0].kinematics.angles_deg
    assert written["knee_angle_r"] == pytest.approx(angles_deg["knee_flexion_right_deg"], abs=1e-4)
    assert 0.9 < np.median(written["pelvis_ty"]) < 1.1
    assert "hip_adduction_r" not in written
    assert "too poorly to be written: hip_abduction" in capsys.readouterr().err


def test_gaps_are_filled_and_counted(tmp_path):
    filled = write_mot(tmp_path / "a.mot", np.arange(4.0), {"knee_angle_r": np.array([0, np.nan, 10, 20])})
    assert filled == {"knee_angle_r": 0.25}
    assert read_mot(tmp_path / "a.mot")["knee_angle_r"].tolist() == [0, 5, 10, 20]
