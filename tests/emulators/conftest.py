import time

import pytest

from controller.maps.files import read_toml
from controller.maps.loader import build_map, find_map
from hil.emulators.server import PlantServer
from hil.emulators.simulation import Simulation


@pytest.fixture
def tables():
    return read_toml(find_map("crane-5t"))


@pytest.fixture
def simulate():
    return lambda tables: Simulation(build_map(tables, "test"))


@pytest.fixture
def simulation(simulate, tables):
    return simulate(tables)


@pytest.fixture
def server(simulate, tables):
    """Its watchdogs are long, so that a busy computer decides no test."""
    for device in tables["devices"].values():
        device["watchdog"] = "60 s"
    with PlantServer(simulate(tables), free_ports=True).start() as server:
        yield server


@pytest.fixture
def wait_for(server):
    def wait(condition):
        deadline = time.monotonic() + 20
        while True:
            with server.lock:
                if condition():
                    return
            server.check()
            assert time.monotonic() < deadline, "it never happened"
            time.sleep(0.005)

    return wait
