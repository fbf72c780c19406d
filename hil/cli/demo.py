"""`hoistplc demo`."""

from typing import Annotated

import typer

from controller.cli.common import FAILED


def demo(
    map_name: Annotated[
        str, typer.Argument(metavar="[MAP]", help="A map's path, or the name of a shipped map.")
    ] = "crane-5t",
    tour: Annotated[bool, typer.Option("--tour", help="Play a short job, narrate it, and exit.")] = False,
) -> None:
    """Run the soft plant and the controller together, on free loopback ports."""
    from hil.bench.places import read_machine

    machine = read_machine(map_name)
    if tour:
        from hil.demo.tour import play_tour

        raise typer.Exit(0 if play_tour(machine) else FAILED)
    from hil.demo.terminal import show_live

    show_live(machine)
