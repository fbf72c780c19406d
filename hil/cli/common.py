"""The long commands share these options and this progress display."""

import contextlib
import math
import os
import sys
from collections.abc import Callable, Iterator
from datetime import timedelta
from typing import Annotated

import typer

from controller.cli.common import tell

JobsOption = Annotated[
    int | None,
    typer.Option(metavar="N", min=1, max=256, help="How many processes. Default: one for each core."),
]
SampleOption = Annotated[
    int | None, typer.Option(metavar="N", min=1, help="Run only so many, drawn at random.")
]
SeedOption = Annotated[int, typer.Option(metavar="N", help="The seed of the sample.")]
PlainOption = Annotated[
    bool, typer.Option("--plain", help="Take the slow way, in plain Python. The results are the same.")
]

_LINES = 10


def cores() -> int:
    return len(os.sched_getaffinity(0))


def tell_if_not_compiled() -> None:
    from hil import compiled

    if obstacle := compiled.obstacle():
        tell(f"The soft plant runs in plain Python, which takes about twice as long. {obstacle}")


@contextlib.contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, and a line for each tenth in a log. Both tell the time left."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    output = sys.stderr
    told = 0
    with Progress(
        *("{task.description}", BarColumn(), MofNCompleteColumn(), "time left", TimeRemainingColumn()),
        console=Console(file=output),
        transient=True,
        speed_estimate_period=math.inf,  # some cases take far longer than others
        redirect_stdout=False,
        redirect_stderr=False,
        disable=not output.isatty(),
    ) as bar:
        task = bar.add_task(label, total=None)

        def update(done: int, total: int) -> None:
            nonlocal told
            bar.update(task, completed=done, total=total)
            if not output.isatty() and total and done * _LINES // total > told:
                told = done * _LINES // total
                left = bar.tasks[0].time_remaining
                rest = f", about {timedelta(seconds=left)} left" if left else ""
                print(f"{label}: {done} of {total}{rest}", file=output, flush=True)

        yield update
