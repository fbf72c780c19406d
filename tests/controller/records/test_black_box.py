"""Recordings made in lockstep: what they hold, and that they replay exactly."""

import contextlib
import dataclasses
import weakref
import zlib

import pytest

from controller.core.logic import Logic
from controller.maps.loader import shipped_maps
from controller.records import black_box, recording_store
from controller.records.black_box import PendingRecording
from controller.records.recording import read_recording
from controller.records.replay import replay
from hil.machines.crane.scenarios import assisted
from hil.scenarios import steps


@pytest.mark.parametrize("name", shipped_maps())
def test_a_recording_that_begins_in_mid_motion_replays_exactly(name, recorded, monkeypatch):
    monkeypatch.setattr(black_box, "BEFORE", 0.5)
    bench, recorder = recorded(name)
    steps.set_everything_moving(bench)
    bench.wait("4.7 s")
    bench.operator.hold("estop")
    recording = read_recording(recorder.next_file())
    result = replay(recording)
    assert (result.difference, result.left_out, len(result.scans)) == (None, [], len(recording.frames))
    assert any(axis.speed for axis in result.scans[0].status.axes)
    assert result.scans[-1].status == bench.level.scanner.logic.status()
    assert replay(recording._replace(head=recording.head.model_copy(update={"state": {}}))).difference


def test_a_recording_that_begins_in_a_shaped_move_replays_exactly(recorded, monkeypatch):
    monkeypatch.setattr(black_box, "BEFORE", 0.5)
    bench, recorder = recorded("crane-40t")
    assisted.get_ready(bench, 1.0, shaped=True)
    bench.operator.hold("goto_store")
    bench.wait("6 s")
    bench.operator.hold("estop")
    result = replay(read_recording(recorder.next_file()))
    assert (result.difference, result.left_out) == (None, [])
    assert result.scans[0].outputs.drives["trolley_a"].speed


def test_it_holds_a_minute_before_a_press_of_the_pedal_and_two_seconds_after(recorded):
    bench, recorder = recorded("sheeter")
    bench.operator.start()
    bench.wait("70 s")
    for _ in range(2):
        with bench.operator.holding("pedal"):
            scans = replay(read_recording(recorder.next_file())).scans
        assert -62.5 < scans[0].time <= -60
        assert 2 <= scans[-1].time < 2.2
        assert [s.time for s in scans if s.time > -1e-6 and "forward" in s.outputs.coils] == []
        bench.wait("1 s")
    assert [path.name[:7] + path.name[-14:] for path in recorder.files] == [
        "000001-pedal.jsonl.gz",
        "000002-pedal.jsonl.gz",
    ]


def test_after_lost_scans_it_begins_again_at_the_next_state(recorded):
    bench, recorder = recorded("sheeter")
    bench.operator.start()
    recorder.loses = True
    bench.wait("1 s")
    recorder.loses = False
    bench.wait("3 s")
    bench.operator.hold("estop")
    result = replay(read_recording(recorder.next_file()))
    assert not result.difference
    assert -3 < result.scans[0].time < -1


def test_a_failure_of_the_logic_is_recorded_and_replayed(recorded, hoistplc, monkeypatch):
    bench, recorder = recorded("sheeter")
    bench.operator.start()
    sound = Logic.scan
    monkeypatch.setattr(Logic, "scan", lambda *a: 1 / 0 if "stop_ok" not in a[1].high else sound(*a))
    with pytest.raises(ZeroDivisionError):
        bench.operator.press("stop")
    recorder.box.take(recorder.scanner.recorder.cut(recorder.scanner.logic), 1.8e9)
    (recording,) = recorder.box.finish()
    path = recording_store.store_recording(
        recorder.folder, recording, recording_store.encode(recording, bench.io_map, recorder.text)
    )
    status, out, _ = hoistplc("replay", path)
    assert (status, "ZeroDivisionError" in out) == (0, True)
    monkeypatch.setattr(Logic, "scan", sound)
    status, out, _ = hoistplc("replay", path)
    assert (status, "the logic fails in the recording only" in out) == (1, True)


def test_the_oldest_recordings_give_way_whatever_the_clock_says(tmp_path, monkeypatch):
    monkeypatch.setattr(recording_store, "MOST_FILES", 3)
    monkeypatch.setattr(recording_store, "MOST_BYTES", 100)
    (tmp_path / "keep.jsonl.gz").write_bytes(b"x" * 200)
    for time in (5e8, 4e8, 3e8, 2e8):
        recording_store.store_recording(tmp_path, PendingRecording("G4.1", 0, time, []), b"x" * 10)
    assert sorted(path.name[:6] for path in tmp_path.iterdir()) == ["000002", "000003", "000004", "keep.j"]
    recording_store.store_recording(tmp_path, PendingRecording("G4.1", 0, 1e8, []), b"x" * 85)
    assert sorted(path.name[:6] for path in tmp_path.iterdir()) == ["000004", "000005", "keep.j"]


@pytest.fixture
def pressed(recorded):
    """Gives the sheeter's bench, its recorder, and a recording of 20 s that is not written yet."""
    bench, recorder = recorded("sheeter")
    bench.operator.start()
    bench.wait("20 s")
    return bench, recorder, recorder.box.finish("test", 1.8e9)[0]


def test_scans_wait_in_a_fraction_of_their_size(pressed):
    *_, recording = pressed
    kept = [batch.frames for batch in recording.batches]
    assert sum(map(len, kept)) < 0.6 * sum(len(zlib.decompress(each)) for each in kept)


def test_a_recording_that_is_written_is_let_go(pressed, tmp_path, eventually):
    class Batches(list):
        """A plain list can have no weak reference."""

    (bench, recorder, recording), entries = pressed, []
    batches = weakref.ref(kept := Batches(recording.batches))
    store = recording_store.RecordingStore(tmp_path, bench.io_map, recorder.text, entries.append)
    with contextlib.closing(store):
        store.put(dataclasses.replace(recording, batches=kept))
        del kept
        eventually(lambda: entries and batches() is None)
