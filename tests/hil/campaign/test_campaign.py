"""The campaign finds what a reset or a restart undoes, and lists a hazard only within its bound."""

import multiprocessing
import pickle

import pytest

from controller.core.kept import Kept
from controller.core.logic import Logic
from controller.maps.problems import BadInput
from hil.bench.monitors.hazards import Hazard, Sighting
from hil.bench.places import read_machine
from hil.campaign.follow_up import Step
from hil.campaign.phases import phases
from hil.campaign.plan import plan_campaign
from hil.campaign.residual import judge
from hil.campaign.run import run_cases
from hil.campaign.single_faults import single_faults
from hil.campaign.trial import Trials, prepare


def fault_of(io_map, name):
    return next(fault for fault in single_faults(io_map) if str(fault) == name)


def try_in(map_name, fault, *phase_names):
    io_map = read_machine(map_name).io_map
    trials, by_name = Trials(fault_of(io_map, fault)), {phase.name: phase for phase in phases(io_map)}
    return [trials.run(by_name[name], prepare(io_map, by_name[name])) for name in phase_names]


def verdicts(map_name, fault, hazard, axis, *sizes):
    io_map = read_machine(map_name).io_map
    seen = [(step, Sighting(hazard, axis, 0.0, "", size)) for step, size in sizes]
    return judge(io_map, fault_of(io_map, fault), seen)


def test_a_listed_hazard_that_grows_past_its_bound_is_unlisted():
    fault, sizes = "main_hoist shaft broken", [(Step.PHASE, 0.5), (Step.RESTART, 0.9)]
    small, big = verdicts("crane-150t", fault, Hazard.ROPE_RUN_OUT, "main_hoist", *sizes)
    assert small.remedy
    assert (big.remedy, big.bound) == ("", 0.75)
    assert "listed only up to 750 mm" in big.story


@pytest.mark.parametrize(("axis", "bound"), [("main_hoist", 1.15 * 1.5 * 0.2), ("trolley", 1.15 * 30 / 60)])
def test_a_shorted_dead_man_is_bounded_by_the_highest_speed_of_its_axis(axis, bound):
    (found,) = verdicts("crane-40t", "deadman stuck high", Hazard.UNCOMMANDED_MOTION, axis, (Step.PHASE, 1.0))
    assert (found.remedy, found.bound) == ("", pytest.approx(bound, rel=0.01))


def test_a_swinging_load_pulls_a_light_trolley_with_an_open_brake_past_its_full_speed():
    (case,) = try_in("crane-150t", "mono_travel brake stuck open", "running, emergency stop")
    full_speed = 15.4 / 60
    assert case.remedy
    assert 1.3 * full_speed < case.size < case.bound == pytest.approx(2 * full_speed, rel=0.01)


def test_rolls_may_run_on_only_the_first_time():
    sizes = [(Step.PHASE, 0.9), (Step.RESET, 0.9)]
    found = verdicts("sheeter", "pedal_no stuck low", Hazard.NOT_REVERSED, "rolls", *sizes)
    assert [bool(verdict.remedy) for verdict in found] == [True, False]


def test_what_one_kind_lists_excuses_no_other_kind():
    case = "line welded", Hazard.NOT_REVERSED
    (on_a_sheeter,) = verdicts("sheeter", *case, "rolls", (Step.PHASE, 0.01))
    (on_a_crane,) = verdicts("crane-5t", *case, "hoist", (Step.PHASE, 0.01))
    assert (bool(on_a_sheeter.remedy), on_a_crane.remedy) == (True, "")


def test_a_shorted_dead_man_is_listed_only_until_a_restart():
    sizes = [(Step.PHASE, 0.05), (Step.RESET, 0.05), (Step.RESTART, 0.05)]
    found = verdicts("crane-5t", "deadman stuck high", Hazard.UNCOMMANDED_MOTION, "hoist", *sizes)
    assert [bool(verdict.remedy) for verdict in found] == [True, True, False]


def test_a_controller_that_forgets_its_latches_is_found_after_the_restart(monkeypatch):
    case = "sheeter", "pedal_no stuck low", "feeding, pedal"
    (sound,) = try_in(*case)
    assert sound.remedy
    assert 0.9 < sound.size < sound.bound

    monkeypatch.setattr(Logic, "kept", lambda logic: Kept())
    (forgetful,) = try_in(*case)
    assert forgetful.is_unlisted_hazard
    assert forgetful.after == "a restart"


def test_a_fault_is_followed_up_once_for_each_state_that_it_leaves():
    found = try_in("sheeter", "pedal_no stuck low", "feeding, pedal", "hitting the pedal")
    assert [case.followed_up for case in found] == [True, False]


def test_a_shared_lead_in_changes_no_case():
    _, second = try_in("sheeter", "forward welded", "running, emergency stop", "feeding, stop")
    (alone,) = try_in("sheeter", "forward welded", "feeding, stop")
    assert second.alarm
    assert second._replace(followed_up=True) == alone


def test_one_case_can_be_chosen():
    io_map = read_machine("crane-5t").io_map
    plan = plan_campaign(io_map, matching="raise welded", in_phase="running, reversed")
    assert [(plan.phases[number], str(fault)) for number, fault in plan.pairs] == [
        ("running, reversed", "raise welded")
    ]
    with pytest.raises(BadInput, match="no phase"):
        plan_campaign(io_map, in_phase="lunch")


@pytest.mark.parametrize(
    ("only", "parts"),
    [
        (["hoist_upper_ok"], {"hoist_upper_ok"}),
        (["raise"], {"raise", "raise_open"}),
        (["bridge_drive", "load"], {"bridge_drive", "load"}),
        (["drives"], {"drives"}),
    ],
)
def test_the_cases_of_one_part_can_be_chosen(only, parts):
    io_map = read_machine("crane-5t").io_map
    whole = plan_campaign(io_map).pairs
    assert plan_campaign(io_map, only=only).pairs == [pair for pair in whole if pair[1].part in parts]


def test_an_axis_brings_its_signals_and_its_drive():
    io_map = read_machine("crane-5t").io_map
    chosen = {fault.part for _, fault in plan_campaign(io_map, only=["trolley"]).pairs}
    assert chosen == {"trolley", "trolley_drive", *(name for name in io_map.signals if "trolley" in name)}


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"only": ["troley"]}, 'got "troley".*did you mean "trolley"'),
        ({"only": ["horn"]}, "no fault into the output"),
        ({"only": ["load"], "matching": "welded"}, 'no fault of load has "welded"'),
    ],
)
def test_a_choice_that_has_no_case_is_refused(options, complaint):
    with pytest.raises(BadInput, match=complaint):
        plan_campaign(read_machine("crane-5t").io_map, **options)


def test_copies_of_a_phase_share_the_map_and_nothing_that_a_case_changes():
    io_map = read_machine("crane-5t").io_map
    snapshot = prepare(io_map, phases(io_map)[2]).bench
    used, before = snapshot.copy(), pickle.dumps(snapshot.copy())
    used.faults.weld("lower")
    used.operator.hold("estop")
    used.wait(1)
    assert used.io_map is io_map
    assert pickle.dumps(snapshot.copy()) == before


def test_a_run_that_is_given_up_leaves_no_worker():
    machine, before = read_machine("sheeter"), multiprocessing.active_children()
    found = run_cases(machine, plan_campaign(machine.io_map, in_phase="standing ready"), jobs=1)
    assert next(found).phase == "standing ready"
    found.close()
    assert multiprocessing.active_children() == before
