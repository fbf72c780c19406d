"""The bench's commands. They join `hoistplc` through an entry point, and import their work only when run."""

import typer

from hil.cli.acceptance import run_acceptance
from hil.cli.bench import bench
from hil.cli.demo import demo
from hil.cli.faults import faults
from hil.cli.plant import plant
from hil.cli.prove import prove
from hil.cli.replay import replay


def register(app: typer.Typer) -> None:
    app.command()(demo)
    app.command()(plant)
    app.command("test")(run_acceptance)
    app.command()(faults)
    app.command()(prove)
    app.command()(replay)
    app.command()(bench)
