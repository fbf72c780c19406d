"""`hoistplc commission`."""

import contextlib
import json
import signal
from pathlib import Path
from typing import Annotated

import typer

from controller.cli.common import FAILED, ConnectOption, JsonOption, MapArgument, parse_bus_urls, tell
from controller.cli.state_folder import default_state_folder
from controller.maps.loader import load_map, with_overrides


def commission(
    map_name: MapArgument,
    connect: ConnectOption = None,
    watch: Annotated[
        bool, typer.Option("--watch", help="Then show inputs as they change, until Ctrl-C.")
    ] = False,
    state_dir: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="The controller's state folder, for an OPC UA station's certificates."
        ),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Check the real devices against the map, and list each drive's parameters. It moves nothing."""
    from controller.commission import report
    from controller.commission.probe import Access
    from controller.commission.survey import Survey
    from controller.commission.watch import Watch

    io_map, access = load_map(map_name), Access()
    io_map = with_overrides(io_map, parse_bus_urls("--connect", connect, io_map))
    with contextlib.closing(
        Survey(io_map, state_dir or default_state_folder(io_map), access, tell)
    ) as survey:
        devices, machine = survey.run(), io_map.machine.name
        if as_json:
            print(json.dumps(report.as_data(machine, devices), indent=None if watch else 2), flush=True)
        else:
            print(report.as_text(machine, devices), flush=True)
        if watch:
            signal.signal(signal.SIGTERM, signal.default_int_handler)
            with contextlib.suppress(KeyboardInterrupt):  # the usual way to end it
                watcher = Watch(survey.stations, access)
                changes = watcher.look()
                tell("Watching the inputs. Work each switch in turn. Ctrl-C ends it.")
                while True:
                    for change in changes:
                        line = json.dumps(change._asdict()) if as_json else report.change_as_text(change)
                        print(line, flush=True)
                    changes = watcher.look()
    raise typer.Exit(0 if report.is_good(devices) else FAILED)
