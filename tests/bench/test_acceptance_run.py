"""`hoistplc test` and `hoistplc faults` on sound maps, other people's maps and unsound ones."""

import json
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from controller.maps.loader import checksum, find_map, shipped_maps
from hil.acceptance.rules import rules_for
from hil.bench.places import read_machine

BIG_MAPS = sorted(set(shipped_maps()) - {"sheeter", "crane-5t"})


def hoistplc(*arguments, cwd=None):
    command = [sys.executable, "-m", "controller.cli", *map(str, arguments)]
    finished = subprocess.run(command, capture_output=True, text=True, timeout=1500, cwd=cwd)
    assert "Traceback" not in finished.stderr, finished.stderr
    return finished


def test_the_report_is_one_file_with_every_rule_and_keeps_text_as_text(edited_map, tmp_path):
    name = "<script>alert(1)</script>"
    path = edited_map("sheeter", lambda tables: tables["machine"].update(name=name))
    finished = hoistplc(
        "test", path, "--report", "r.html", "--junit", "r.xml", "--json", "--jobs=1", cwd=tmp_path
    )
    assert finished.returncode == 0, finished.stdout
    data, page = json.loads(finished.stdout), (tmp_path / "r.html").read_text()

    assert (data["ok"], data["failed"], data["checksum"]) == (True, 0, checksum(path))
    assert data["faults"]["counts"]["hazard"] > 0 == data["faults"]["unlisted"]
    assert "<script" not in page
    assert not re.search(r"""(src|href)=["'](?!#|data:)""", page), "it loads nothing"
    for text in (
        checksum(path),
        "Drawn in after the pedal",
        "<polyline",
        "forward welded",
        "spring-applied brake",
    ):
        assert text in page
    shown = {rule for scenario in data["scenarios"] for rule in scenario["rules"]}
    assert set(rules_for(read_machine(path).io_map)) - shown == {"G11"}, "the shipped sheeter has no guard"
    assert len(ElementTree.parse(tmp_path / "r.xml").findall(".//testcase")) == data["passed"]


def test_a_slow_down_switch_too_near_the_end_fails_and_is_named(edited_map):
    path = edited_map("crane-5t", lambda tables: tables["axes"]["bridge"].update(slow_limit="0.4 m"))
    finished = hoistplc("test", path, "-k", "buffer", "--jobs=1")
    assert finished.returncode == 1
    assert "slow-down switch is too near the end: increase axes.bridge.slow_limit" in finished.stdout
    assert "axes.trolley" not in finished.stdout


def test_a_brake_switched_on_the_ac_side_fails_and_is_named(edited_map):
    path = edited_map(
        "crane-5t", lambda tables: tables["plant"]["axes"]["hoist"].update(brake_delay="750 ms")
    )
    finished = hoistplc("test", path, "-k", "brake", "--jobs=1")
    assert finished.returncode == 1
    assert "switched on the AC side" in finished.stdout

    finished = hoistplc("faults", path, "-k", "line welded", "--jobs=1")
    assert finished.returncode == 1
    assert "UNLISTED HAZARDS" in finished.stdout


def test_a_guarded_sheeter_passes(guarded_map):
    finished = hoistplc("test", guarded_map("sheeter"), "--json", "--jobs=1")
    assert finished.returncode == 0, finished.stdout
    assert any("G11" in scenario["rules"] for scenario in json.loads(finished.stdout)["scenarios"])


def test_a_guarded_crane_passes_the_guard_rules(guarded_map):
    finished = hoistplc("test", guarded_map("crane-5t"), "--rule=G11", "--jobs=1")
    assert finished.returncode == 0, finished.stdout


def a_plain_crane(tables):
    """Another builder's crane: fewer switches, other names, two stations, inverted wires, no [plant]."""
    gone = ("radio_", "hmi_", "bypass", "bridge_", "trolley_fast", "_slow_ok", "_lamp", "horn")
    signals = {n: s for n, s in tables["signals"].items() if not any(part in n for part in gone)}
    tables["signals"] = {name.replace("hoist", "winch"): signal for name, signal in signals.items()}
    for name, signal in tables["signals"].items():
        signal["device"] = "crab" if name.startswith("winch_") or name == "load" else "station"
    tables["signals"]["deadman"]["invert"] = tables["signals"]["winch_upper_ok"]["invert"] = True
    tables["devices"]["crab"] = {"kind": "station", "bus": "io", "unit": 2}
    del tables["devices"]["bridge_drive"], tables["axes"]["bridge"], tables["plant"], tables["speed_ranges"]
    del tables["axes"]["trolley"]["slow_limit"]
    tables["axes"]["trolley"]["speeds"] = ["10 m/min"]
    tables["maintenance"]["hoist_brake"]["axis"] = "winch"
    tables["axes"]["winch"] = tables["axes"].pop("hoist")
    tables["axes"]["winch"]["load"] |= {"rated": "2 t", "peak": "140 %", "overload": "115 %"}
    tables["settings"]["cycle"] = "20 ms"


def test_another_crane_needs_no_test_code(edited_map):
    finished = hoistplc("test", edited_map("crane-5t", a_plain_crane), "--sample=50", "--jobs=1")
    assert finished.returncode == 0, finished.stdout


@pytest.mark.parametrize("name", BIG_MAPS)
def test_a_sample_of_a_big_maps_scenarios_passes(name):
    finished = hoistplc("test", name, "--sample=4", "--jobs=1")
    assert finished.returncode == 0, finished.stdout


@pytest.mark.parametrize(("name", "cases"), [("sheeter", 25), ("crane-5t", 12), ("crane-150t", 8)])
def test_a_sample_of_the_fault_campaign_finds_no_unlisted_hazard(name, cases):
    finished = hoistplc("faults", name, f"--sample={cases}", "--json", "--jobs=1")
    assert finished.returncode == 0, finished.stdout
    cases = json.loads(finished.stdout)["cases"]
    assert {"detected and safe", "safe but undetected"} <= {case["outcome"] for case in cases}
    assert all(
        case["alarm"] and case["delay"] >= 0 for case in cases if case["outcome"] == "detected and safe"
    )
    assert all(case["remedy"] for case in cases if case["outcome"] == "hazard")


@pytest.mark.parametrize("name", ["crane-2t", "crane-40t", "valve-station"])
def test_a_sample_of_the_scenarios_passes_on_the_wire(name):
    """One map for each kind of station. `make wire` runs them all."""
    finished = hoistplc("test", name, "--level=wire", "-k", "emergency_stop_trips", "--jobs=1")
    assert finished.returncode == 0, finished.stdout


@pytest.mark.parametrize(
    "name", ["sheeter", *(pytest.param(n, marks=pytest.mark.slow) for n in ("crane-5t", *BIG_MAPS))]
)
def test_the_tour_passes(name):
    finished = hoistplc("demo", name, "--tour")
    assert finished.returncode == 0, finished.stdout


def test_the_tour_fails_when_the_plant_does_not_do_what_it_should(edited_map):
    path = edited_map("sheeter", lambda tables: tables["plant"].update(contactor_closing="400 ms"))
    finished = hoistplc("demo", path, "--tour")
    assert finished.returncode == 1
    assert "FAILED" in finished.stdout


@pytest.mark.slow
def test_the_boat_hoists_tour_fails_without_levelling(edited_map):
    path = edited_map("travelift-60t", lambda tables: tables["axes"]["hoist"].update(levelling=False))
    finished = hoistplc("demo", path, "--tour")
    assert finished.returncode == 1
    assert "See axes.hoist.levelling" in finished.stdout


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (["--report", "missing/r.html"], "cannot be written"),
        (["--report", "mine.toml"], "would overwrite"),
        (["--level", "rig"], "--rig FILE"),
        (["--rule", "X9", "--jobs=1"], "no scenario"),
    ],
)
def test_bad_options_are_refused(options, complaint, tmp_path):
    (tmp_path / "mine.toml").write_text(text := find_map("sheeter").read_text())
    finished = hoistplc("test", "mine.toml", *options, cwd=tmp_path)
    assert finished.returncode == 2
    assert complaint in finished.stderr
    assert (tmp_path / "mine.toml").read_text() == text


def test_a_sample_is_drawn_from_the_scenarios_that_match():
    finished = hoistplc("test", "sheeter", "-k", "pedal_reverses", "--sample=1", "--jobs=1")
    assert finished.returncode == 0, finished.stderr
