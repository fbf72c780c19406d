"""The lines that `hoistplc plant` takes, on a plant that listens and does not run."""

import pytest

from controller.maps.loader import load_map
from controller.maps.problems import BadInput
from hil.console import _obey
from hil.emulators.server import PlantServer
from hil.emulators.simulation import Simulation


def test_levels_and_a_named_hoists_load_are_set_and_bad_lines_change_nothing(capsys):
    io_map = load_map("crane-40t")
    with PlantServer(Simulation(io_map), free_ports=True) as server:
        for line in (
            "set wind 18 m/s",
            "set bridge_joystick -50 %",
            "load aux_hoist 2 t",
            "load 3 t",
            "help",
        ):
            _obey(io_map, server, *line.split())
        for line in ("set", "set wind 99 m/s", "set wind 3 kg", "load bridge 1 t", "load aux_hoist -1 t"):
            with pytest.raises(BadInput, match="expected"):
                _obey(io_map, server, *line.split())
        plant = server.simulation.plant
    assert (plant.levels["wind"], plant.levels["bridge_joystick"]) == (18, -0.5)
    assert (plant.axes["main_hoist"].load_mass, plant.axes["aux_hoist"].load_mass) == (3000, 2000)
    assert "hmi_selected" in capsys.readouterr().err
