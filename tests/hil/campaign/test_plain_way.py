"""The campaign's quick way must class every case as its plain way does, with the same distances."""

import pytest

from controller.maps.loader import shipped_maps
from hil import compiled
from hil.bench.places import read_machine
from hil.campaign.plan import plan_campaign
from hil.campaign.run import run_campaign
from hil.cli.common import cores
from hil.workers import Workers

pytestmark = pytest.mark.skipif(
    not compiled.is_built(), reason="a current compiled plant is not installed: run `make compiled`"
)


def expect_agreement(machine, plan, jobs):
    quick, plain = (run_campaign(machine, plan, jobs, plain=plain) for plain in (False, True))
    assert len(plain.cases) == len(plan.pairs)
    for one, reference in zip(quick.cases, plain.cases, strict=True):
        assert one == reference._replace(size=reference.size and pytest.approx(reference.size, abs=0.001))
    assert not plain.unlisted
    return plain


@pytest.mark.lengthy
@pytest.mark.parametrize(("wanted", "is_in_use"), [(True, True), (False, False)])
def test_the_two_ways_do_differ_in_their_plant(wanted, is_in_use):
    with Workers(1, "spawn", compiled_plant=wanted) as worker:
        ((_, file),) = worker.each(eval, ["__import__('hil.plant.plant').plant.plant.__file__"])
    assert file.endswith(".so") == is_in_use


@pytest.mark.lengthy
@pytest.mark.parametrize("name", shipped_maps())
def test_a_sample_agrees(name):
    machine = read_machine(name)
    campaign = expect_agreement(machine, plan_campaign(machine.io_map, sample=8, seed=0), jobs=1)
    assert any(case.alarm for case in campaign.cases)


@pytest.mark.lengthy
def test_the_size_of_a_hazard_agrees():
    machine = read_machine("crane-5t")
    plan = plan_campaign(machine.io_map, matching="brake stuck open", in_phase="running, controls released")
    assert any(case.size for case in expect_agreement(machine, plan, jobs=1).cases)


@pytest.mark.agreement
@pytest.mark.slow
@pytest.mark.timeout(7200)
@pytest.mark.parametrize("name", shipped_maps())
def test_every_case_agrees(name):
    machine = read_machine(name)
    expect_agreement(machine, plan_campaign(machine.io_map), cores())
