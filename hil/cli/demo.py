"""`hoistplc demo`."""

from typing import Annotated

import typer

from controller.cli.common import FAILED, load_whole_map
from controller.cli.panel import ended_by_signals


def demo(
    map_name: Annotated[
        str, typer.Argument(metavar="[MAP]", help="A map's path, or the name of a shipped map.")
    ] = "crane-5t",
    tour: Annotated[bool, typer.Option("--tour", help="Play a short job, narrate it, and exit.")] = False,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="The page's port. 0 picks a free one.")
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the page's URL.")] = False,
) -> None:
    """Run the soft plant, the controller and the panel together, on free loopback ports."""
    if tour:
        from hil.bench.places import read_machine
        from hil.demo.tour import play_tour

        raise typer.Exit(0 if play_tour(read_machine(map_name)) else FAILED)
    with ended_by_signals():
        load_whole_map(map_name)
        from hil.demo.server import run_demo

        run_demo(map_name, port, not no_browser)
