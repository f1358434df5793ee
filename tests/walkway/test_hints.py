"""Mistakes that a newcomer makes are answered with the way out."""

import shutil

from core_pkg import plugins
from tests.support import walkway
from walkway_pkg.cli import main
from walkway_pkg.pipeline import analyze


def test_separate_walks_in_one_folder_are_not_passed_off_as_sensors(data, tmp_path):
    for name, copy in (("person01_1_normal.csv", "a.csv"), ("person01_2_normal.csv", "b.csv")):
        shutil.copy(data / "one-kinect" / name, tmp_path / copy)
    assert any("name the files and not their folder" in text for text in analyze(tmp_path).warnings)


def test_trend_says_how_loose_walks_make_a_visit(tmp_path):
    (tmp_path / "march" / "walk1").mkdir(parents=True)
    done = walkway("trend", "march", cwd=tmp_path)
    assert done.returncode == 1 and "--visit NAME march" in done.stderr


def test_a_plugin_that_lacks_its_library_names_the_extra(monkeypatch, capsys):
    def without_opencv(_):
        raise ModuleNotFoundError("No module named 'cv2'", name="cv2")

    monkeypatch.setattr("importlib.metadata.EntryPoint.load", without_opencv)
    monkeypatch.setattr(plugins, "load", plugins.load.__wrapped__)  # Without its cache.
    assert main(["plugins"]) == 0
    assert "Install the `markers` extra" in capsys.readouterr().out
