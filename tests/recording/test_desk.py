"""The control PC's desk starts trials, collects their parts and files them."""

import numpy as np
import pytest

from core_pkg import topics
from core_pkg.errors import ConfigError, WalkwayError
from core_pkg.rig import Recorder as RecorderSettings
from core_pkg.rig import Rig, Sensor
from formats_pkg.reading import read_recording
from recording_pkg.bags import codec
from recording_pkg.bags.bag import Bag
from recording_pkg.recorder import plan, spool
from recording_pkg.recorder.spool import Segment
from recording_pkg.recorder.transfer import fetch
from recording_pkg.study import Trial
from tests.support import bags
from tests.support.recorders import TRIAL_ID, Host, assert_every_frame, refusing_disk


def test_an_interrupted_transfer_resumes_and_nothing_is_deleted_before(lab, monkeypatch):
    monkeypatch.setattr(spool, "BLOCK_BYTES", 1000)
    host = lab.hosts["pc2"]
    lab.start()
    lab.run(3)
    lab.stop()
    host.reads_left = 4
    assert "cannot collect from pc2" in lab.collect().error and host.files()
    host.reads_left, host.reads = 10**9, []
    assert_every_frame(lab.collect(again=True), 3)
    assert host.reads[0] == 4000 and not host.files()


def test_a_copy_with_a_wrong_checksum_is_refused_and_the_original_kept(lab):
    host = lab.hosts["pc2"]
    trial = lab.start()
    lab.run(1)
    lab.stop()
    host.garble = True
    assert "wrong checksum" in lab.collect().error
    host.release(trial.id, {"0001.mcap": "0" * 64})
    assert host.files()
    host.garble = False
    assert_every_frame(lab.collect(again=True), 1)


def test_trials_in_quick_succession_share_their_edges(lab):
    first = lab.start()
    lab.run(1)
    lab.desk.stop("", 0, lab.now_s)
    lab.start()
    lab.run(2)
    lab.stop()
    assert_every_frame(lab.collect(), 2)
    assert_every_frame(Trial.load(first.folder), 1)


def test_an_old_trial_that_is_completed_late_stays_in_view(lab):
    lab.hosts["pc2"].linked = False
    first = lab.start()
    lab.run(1)
    lab.stop()
    lab.collect()
    for _ in range(6):
        lab.start()
        lab.stop()
        lab.collect()
    assert first.id not in [trial.id for trial in lab.desk.shown()]
    lab.hosts["pc2"].linked = True
    lab.run(1)
    lab.desk.collect_again(first.id)
    lab.collect()
    assert (lab.desk.shown()[0].id, lab.desk.shown()[0].state) == (first.id, "complete")


def test_a_trial_stops_and_is_filed_later_when_the_studys_disk_refuses(lab):
    lab.start()
    lab.run(1)
    with refusing_disk():
        lab.desk.stop("", 0, lab.now_s)
    lab.run(1)
    with refusing_disk():
        assert lab.collect().state == "partial" and all(host.files() for host in lab.hosts.values())
    assert_every_frame(lab.collect(again=True), 1)


def test_the_cue_of_the_trial_before_stays_out(lab):
    lab.tell(bags.stamped_message(topics.CUE, codec.CUE, lab.now_s, True, protocol="", settings_json=""))
    lab.run(1)
    lab.start()
    lab.run(1)
    lab.stop()
    bag = Bag(lab.collect().bag)
    assert topics.CUE not in {topic.name for topic, *_ in bag.messages()}


@pytest.mark.parametrize(
    "fields",
    [
        {"subject": " "},
        {"start_s": np.nan},
        {"start_s": 1.0},
        {"cue_delay_s": np.inf},
        {"protocol": "none such"},
        {"settings_json": "[" * 4000},
    ],
)
def test_a_bad_start_is_refused_and_files_nothing(lab, fields):
    with pytest.raises(ConfigError):
        lab.start(**fields)
    assert not lab.study.root.exists()


def test_only_one_trial_is_recorded_at_a_time_and_a_decision_outlasts_collecting(lab):
    trial = lab.start()
    with pytest.raises(ConfigError, match="is being recorded"):
        lab.start()
    with pytest.raises(ConfigError, match="the stop must come"):
        lab.stop(lab.now_s - 1)
    lab.run(1)
    trial.decide(keep=False)
    lab.stop()
    assert lab.collect().decision == "discarded"
    assert read_recording(trial.folder).warnings == ("this trial was discarded",)


@pytest.mark.parametrize("name", ["../outside.mcap", "..\\outside.mcap", "", "0001.mcap/..", "0002.mcap"])
def test_no_name_leaves_the_spool_or_the_trial(tmp_path, name):
    host, outside = Host(tmp_path / "spool", "", 0), tmp_path / "spool" / "outside.mcap"
    host.spool.next_file(TRIAL_ID).with_name("0002.mcap").symlink_to(outside)
    outside.write_text("private")
    for trial_id, file in (
        (TRIAL_ID, name),
        (TRIAL_ID, str(outside)),
        ("..", "0001.mcap"),
        (name, "0001.mcap"),
    ):
        with pytest.raises(WalkwayError):
            host.spool.read(trial_id, file, 0)
    host.release(TRIAL_ID, {name: spool.checksum(outside)})
    with pytest.raises(WalkwayError):
        fetch(host, TRIAL_ID, Segment(name, 7, spool.checksum(outside)), tmp_path / "copy" / "part", print)
    assert outside.read_text() == "private" and not (tmp_path / "copy" / "outside.mcap").exists()


def test_images_are_recorded_only_on_request():
    def kinds(**settings):
        rig = Rig((Sensor("a", "sim", "pc-1"),), recorder=RecorderSettings(**settings))
        return {t.name.split("/")[2] for t in plan.recorded_topics(rig, "pc-1") if t.name.startswith("/a/")}

    assert kinds() == {"skeletons", "sensor_model"}
    assert kinds(depth=True) == {"skeletons", "sensor_model", "depth", "body_index"}
    assert kinds(color=True) == {"skeletons", "sensor_model", "color"}
