"""Recordings made in lockstep, and `hoistplc replay`."""

import csv
import gzip
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from controller.logic.machine import Logic
from controller.maps.loader import shipped_maps
from controller.records import black_box, shelf
from controller.records.black_box import Clip
from controller.records.recording import read_recording
from controller.records.replay import replay
from hil.scenarios import assisted, cases, steps


def edited(path, line, edit):
    lines = [json.loads(each) for each in gzip.decompress(path.read_bytes()).splitlines()]
    edit(lines[line])
    copy = path.with_name("edited.jsonl")
    copy.write_text("\n".join(map(json.dumps, lines)))
    return copy


@pytest.fixture
def emergency_stop(recorded):
    bench, recorder = recorded("crane-5t")
    steps.load_hoist(bench, 2000)
    steps.set_everything_moving(bench)
    bench.operator.hold("estop")
    return recorder.next_file()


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


def test_so_does_one_that_begins_in_a_shaped_move(recorded, monkeypatch):
    monkeypatch.setattr(black_box, "BEFORE", 0.5)
    bench, recorder = recorded("crane-40t")
    assisted.get_ready(bench, 1.0, shaped=True)
    bench.operator.hold("goto_store")
    bench.wait("6 s")
    bench.operator.hold("estop")
    result = replay(read_recording(recorder.next_file()))
    assert (result.difference, result.left_out) == (None, [])
    assert result.scans[0].outputs.drives["trolley_a"].speed


def test_state_that_an_earlier_release_recorded_and_this_one_lacks_is_no_loss():
    recording = read_recording(Path(__file__).with_name("format_1") / "boat-hoist.jsonl.gz")
    assert recording.head.state["program"]["engine"]["was_sound"]
    result = replay(recording)
    assert (result.difference, result.left_out, len(result.scans)) == (None, [], len(recording.frames))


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
    recorder.box.take(recorder.scanner.tape.cut(recorder.scanner.logic), 1.8e9)
    (clip,) = recorder.box.finish()
    path = shelf.shelve(recorder.folder, clip, shelf.encode(clip, bench.io_map, recorder.text))
    status, out, _ = hoistplc("replay", path)
    assert (status, "ZeroDivisionError" in out) == (0, True)
    monkeypatch.setattr(Logic, "scan", sound)
    status, out, _ = hoistplc("replay", path)
    assert (status, "the logic fails in the recording only" in out) == (1, True)


def test_the_story_the_table_and_the_plots(emergency_stop, hoistplc, tmp_path):
    status, out, _ = hoistplc("replay", emergency_stop, "--csv", "r.csv", "--plot", "r.html")
    assert status == 0
    for words in (
        "the trip G4.1",
        "+0.000 s  In: estop_ok off.",
        "line off",
        "carries",
        "the recorded outputs",
    ):
        assert words in out
    rows = list(csv.DictReader((tmp_path / "r.csv").read_text("utf-8-sig").splitlines()))
    (at,) = (number for number, row in enumerate(rows) if row["time [s]"] == "0.0000")
    assert [(row["estop_ok"], row["raise"]) for row in rows[at - 1 : at + 1]] == [("1", "1"), ("0", "0")]
    assert float(rows[0]["load [kg]"]) == pytest.approx(2042, abs=1)
    page = (tmp_path / "r.html").read_text()
    assert all(
        words in page for words in ("<polyline", "estop_ok", "bridge_drive.speed, rpm", ">0 s<", ">-0.5 s<")
    )


def test_changed_settings_give_the_first_difference(emergency_stop, hoistplc, shipped, map_file):
    tables = shipped("crane-5t")
    tables["machine"]["name"] = "<script>"
    assert hoistplc("replay", emergency_stop, "--map", map_file(tables), "--plot", "r.html")[0] == 0
    assert "<script>" not in (map_file(tables).parent / "r.html").read_text()
    tables["axes"]["hoist"]["load"]["rated"] = "1500 kg"
    status, out, _ = hoistplc("replay", emergency_stop, "--map", map_file(tables), "--json")
    assert (status, json.loads(out)["difference"]["details"]) == (1, ["overload_lamp was off, and is now on"])
    status, _, error = hoistplc("replay", emergency_stop, "--map", "sheeter")
    assert (status, "expected the recording's signals" in error) == (2, True)


CAUSES = {
    "pedal": ("sheeter", lambda bench: bench.operator.hold("pedal")),
    "G4.1": ("valve-station", lambda bench: bench.operator.hold("estop")),
    "G5.1": ("sheeter", lambda bench: bench.faults.cut("io")),
    "G7.1": ("crane-5t", lambda bench: (bench.faults.weld("raise"), bench.operator.let_go())),
    "C5.1": ("crane-5t", lambda bench: bench.faults.stick("hoist_final_ok", False)),
    "C9.6": ("crane-5t", lambda bench: bench.hmi.stop()),
    "C10.1": ("crane-5t", lambda bench: bench.faults.drive_fault("bridge_drive", 7801)),
    "T1.4": ("travelift-60t", lambda bench: bench.faults.lose_oil_pressure()),
}


def test_the_bench_tests_that_it_writes_pass_and_fail_without_their_cause(recorded, hoistplc, tmp_path):
    for number, (trigger, (name, cause)) in enumerate(CAUSES.items()):
        bench, recorder = recorded(name)
        steps.switch_on(bench)
        steps.move(bench, cases.forward(next(iter(bench.io_map.axes.values()))))
        cause(bench)
        bench.wait("400 ms")
        assert trigger in recorder.next_file().name
        assert hoistplc("replay", recorder.files[0], "--test", f"test_{number}.py")[0] == 0
    (tmp_path / "test_spoilt.py").write_text((tmp_path / "test_5.py").read_text().replace("hmi.stop", "step"))
    command = [sys.executable, "-m", "pytest", "-q", "--tb=short", "-p", "no:cacheprovider"]
    out = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert f"1 failed, {len(CAUSES)} passed" in out, out
    assert "FAILED test_spoilt.py" in out
    assert "exists already" in hoistplc("replay", recorder.files[0], "--test", "test_0.py")[2]


def test_a_bench_test_picks_up_the_load_that_was_picked_up(recorded, hoistplc, tmp_path):
    bench, recorder = recorded("crane-5t")
    steps.switch_on(bench)
    bench.hoist.rig(2000)
    with bench.operator.driving("hoist", "up"):
        bench.wait("4 s")
        bench.operator.hold("estop")
    assert hoistplc("replay", recorder.next_file(), "--test", "test_it.py")[0] == 0
    loads = re.findall(r"hang\((\d+)\)", (tmp_path / "test_it.py").read_text())
    assert int(loads[-1]) == pytest.approx(2000, abs=500)


def test_files_that_are_no_whole_recording_are_refused_by_name(emergency_stop, hoistplc, tmp_path):
    def refusal(path):
        status, _, error = hoistplc("replay", path)
        assert status == 2
        return error

    whole = emergency_stop.read_bytes()
    for data, words in (
        (whole[: len(whole) // 2], "cut short"),
        (b"", "is not a recording"),
        (b"format = 1", "is not a recording"),
        (gzip.compress(b" " * 10_000_000) * 21, "more than the limit of 200 MB"),
    ):
        (tmp_path / "bad").write_bytes(data)
        assert words in refusal("bad")
    for line, edit, words in (
        (0, lambda head: head.update(format=2), "reads format 1; use a newer hoistplc"),
        (0, lambda head: head.update(scan=10**6), "ends before its trigger"),
        (
            0,
            lambda head: head.update(state={"halt": ["Popen", {"args": "ls"}]}),
            "state of the logic is damaged",
        ),
        (0, lambda head: head.update(map="format = 1"), "the recording's map"),
        (3, lambda scan: scan.update(inputs=7), "line 4 is not a scan"),
    ):
        assert words in refusal(edited(emergency_stop, line, edit))
    assert "cannot be read" in refusal("missing.gz")


def test_the_oldest_recordings_give_way_whatever_the_clock_says(tmp_path, monkeypatch):
    monkeypatch.setattr(shelf, "MOST_FILES", 3)
    monkeypatch.setattr(shelf, "MOST_BYTES", 100)
    (tmp_path / "keep.jsonl.gz").write_bytes(b"x" * 200)
    for time in (5e8, 4e8, 3e8, 2e8):
        shelf.shelve(tmp_path, Clip("G4.1", 0, time, []), b"x" * 10)
    assert sorted(path.name[:6] for path in tmp_path.iterdir()) == ["000002", "000003", "000004", "keep.j"]
    shelf.shelve(tmp_path, Clip("G4.1", 0, 1e8, []), b"x" * 85)
    assert sorted(path.name[:6] for path in tmp_path.iterdir()) == ["000004", "000005", "keep.j"]
