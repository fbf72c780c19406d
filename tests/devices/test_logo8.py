"""The LOGO! 8 code against an emulated one, and analog outputs on a coupler, on a virtual clock."""

import pytest

from hil.bench import on_map
from hil.emulators.modbus import Refusal
from hil.scenarios import cases, steps

pytestmark = pytest.mark.hoistplc_level("virtual")
Q1, M33 = 8192, 8288


@on_map("valve-station")
def test_the_controller_writes_flags_and_the_program_copies_them(bench):
    logo = bench.simulation.stations["station"]
    steps.set_everything_moving(bench)
    assert logo.read(1, M33, 3) == logo.read(1, Q1, 3) == [1, 1, 0]
    logo.write(5, Q1 + 2, [1])
    assert not bench.plant.coils["closing"], "the program owns the outputs"


@on_map("valve-station")
def test_a_logo_whose_program_has_stopped_still_answers_and_counts_as_lost(bench):
    logo = bench.simulation.stations["station"]
    steps.set_everything_moving(bench)
    logo.program_stopped = True
    bench.expect(lambda: bench.controller.shows_alarm("G5.1"), within="200 ms")
    assert "Q1 does not follow M33" in bench.controller.why
    logo.program_stopped = False
    bench.wait("300 ms")
    steps.expect_to_stay_tripped(bench)
    steps.set_everything_moving(bench)


@on_map("valve-station")
def test_its_tables_end_where_the_manual_says_and_its_inputs_clip(bench):
    logo = bench.simulation.stations["station"]
    for function, last in ((2, 23), (4, 7), (3, 424), (3, 591), (1, 6807), (1, 8211), (1, 8319)):
        assert len(logo.read(function, last, 1)) == 1
        with pytest.raises(Refusal, match="02"):
            logo.read(function, last, 2)
    assert logo.read(4, 2, 1) == [round(200 + 800 * 10 / 60)]
    bench.faults.open_circuit("valve_position")
    bench.faults.short_circuit("flow")
    assert logo.read(4, 0, 2) == [0, 1000]


@on_map("travelift-60t")
@pytest.mark.parametrize("ending", ["kill", "terminate"])
def test_a_couplers_analog_outputs_go_to_nothing_with_its_controller(bench, ending):
    coupler, axis = bench.simulation.stations["station"], bench.io_map.axes["steering"]
    bench.operator.start()
    steps.move(bench, cases.forward(axis))
    flow = 40 / 17 * 60
    assert bench.plant.outputs["steering_valve"] == pytest.approx(0.12 + 0.88 * flow / 160, abs=1e-4)
    assert coupler.read(3, 512 + 5, 1) == [round(27648 * bench.plant.outputs["steering_valve"])]
    getattr(bench.controller, ending)()
    bench.expect(lambda: not any(bench.plant.outputs.values()), within="250 ms")
    bench.controller.start()
    bench.expect(lambda: not any(bench.plant.outputs.values()), lasting="300 ms")
