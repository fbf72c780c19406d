"""`hoistplc run`."""

import dataclasses
import os
import re
import sys
from pathlib import Path
from typing import Annotated

import typer

from controller.cli.common import JsonOption, MapArgument, parse_bus_urls
from controller.maps.loader import find_map, load_map, with_overrides
from controller.maps.problems import BadInput, printable
from controller.maps.schema import IoMap
from controller.maps.units import Dimension, parse_quantity
from controller.maps.urls import Url, parse_url

_OPCUA_PORT = 4840


def run(
    map_name: MapArgument,
    connect: Annotated[
        list[str] | None, typer.Option(metavar="BUS=URL", help="Reach a bus elsewhere than the map says.")
    ] = None,
    cycle: Annotated[str | None, typer.Option(metavar="TIME", help="The scan period, such as 10ms.")] = None,
    opcua: Annotated[
        str, typer.Option(metavar="URL|off", help="Where the OPC UA server listens.")
    ] = f"opc.tcp://127.0.0.1:{_OPCUA_PORT}",
    state_dir: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The state folder. Default: ~/.local/state/hoistplc/NAME."),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Run the controller, until SIGTERM or Ctrl-C stops the machine and ends it."""
    from controller.runtime.protocol import ServiceOptions
    from controller.runtime.scan_process import ShutdownSignal, run_controller

    shutdown = ShutdownSignal()
    io_map = load_map(map_name)
    io_map = with_overrides(io_map, parse_bus_urls("--connect", connect, io_map), _period(cycle))
    options = ServiceOptions(
        io_map, find_map(map_name), _endpoint(opcua), _state_folder(state_dir, io_map), as_json
    )
    raise typer.Exit(run_controller(options, shutdown))


def _period(text: str | None) -> float | None:
    try:
        return None if text is None else parse_quantity(text, Dimension.TIME)
    except BadInput as error:
        raise BadInput(printable(f"--cycle: {error}")) from None


def _endpoint(text: str) -> Url | None:
    if text.lower() == "off":
        return None
    try:
        url = parse_url(text, ("opc.tcp",))
    except BadInput as error:
        raise BadInput(printable(f"--opcua: {error}")) from None
    if not url.is_loopback:
        raise BadInput(f"--opcua: expected a loopback address, since the server has no accounts; got {url}")
    return dataclasses.replace(url, port=_OPCUA_PORT if url.port is None else url.port)


def _state_folder(given: Path | None, io_map: IoMap) -> Path:
    home = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state")
    folder = given or home / "hoistplc" / re.sub(r"[^\w-]", "_", io_map.machine.name)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError):
        raise BadInput(printable(f"--state-dir: {folder} is not a folder")) from None
    except OSError as error:
        # A full or read-only disk is no reason to leave a load hanging.
        print(printable(f"The state folder {folder} cannot be made: {error.strerror}"), file=sys.stderr)
    return folder
