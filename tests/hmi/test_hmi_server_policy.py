"""The server alone, told that its loopback address is one on the network."""

import asyncio
import contextlib
import gc
import socket

import pytest

from controller.hmi.client import HmiError, connect
from controller.hmi.server import serve
from controller.maps.loader import build_map
from controller.maps.urls import Url
from hil.bench.hmi_connection import enrol


class NetworkUrl(Url):
    is_loopback = False


class SilentScan:
    """It has no `ask` or `stop`, so a command that reached it would fail the test."""

    async def next_snapshot(self):
        await asyncio.Event().wait()


@contextlib.asynccontextmanager
async def serving(tables, folder, port, caplog):
    caplog.set_level("INFO", "controller")
    url = NetworkUrl("opc.tcp", "127.0.0.1", port)
    server = asyncio.create_task(serve(build_map(tables, "map"), folder / "map", url, folder, SilentScan()))
    try:
        yield lambda: next(
            (r.fields["url"] for r in caplog.records if getattr(r, "kind", "") == "opcua"), None
        )
    finally:
        server.cancel()
        with contextlib.suppress(asyncio.CancelledError):
            await server
        gc.unfreeze()


async def test_the_network_needs_an_account_and_a_busy_port_is_waited_for(shipped, tmp_path, caplog, until):
    tables, login = shipped("sheeter"), enrol(tmp_path, "olga")
    tables["hmi"]["accept_commands"] = False
    with socket.create_server(("127.0.0.1", 0)) as squatter:
        async with serving(tables, tmp_path, squatter.getsockname()[1], caplog) as announced:
            await until(lambda: "cannot listen" in caplog.text)
            squatter.close()
            url = await until(announced)
            with pytest.raises(HmiError, match="needs an account"):
                async with connect(url):
                    pass
            async with connect(url, login) as hmi:
                assert (await hmi.read("Signals.estop_ok")).status == "BadWaitingForInitialData"
                with pytest.raises(HmiError, match="BadNotExecutable"):
                    await hmi.stop()


async def test_a_map_can_open_reading_to_all_and_do_without_its_nodesets(shipped, tmp_path, caplog, until):
    tables = shipped("crane-5t")
    tables["hmi"].update(allow_anonymous_unencrypted_reading=True, nodesets=".")
    async with serving(tables, tmp_path, 0, caplog) as announced, connect(await until(announced)) as hmi:
        assert (await hmi.read("Machine.Name")).value == "crane-5t"
        assert not await hmi.may_command()
    assert "lacks Opc.Ua.Di.NodeSet2.xml" in caplog.text
