"""`hoistplc plant`."""

from typing import Annotated

import typer

from controller.cli.common import MapArgument, load_whole_map, parse_bus_urls


def plant(
    map_name: MapArgument,
    listen: Annotated[
        list[str] | None, typer.Option(metavar="BUS=URL", help="Serve a bus elsewhere than the map says.")
    ] = None,
) -> None:
    """Run the soft plant alone, for any Modbus master. Type "help" into it to work its controls."""
    from hil.console import serve_plant

    io_map = load_whole_map(map_name)
    serve_plant(io_map, parse_bus_urls("--listen", listen, io_map))
