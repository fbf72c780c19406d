"""Says what a rig run energises, and asks the person at the rig."""

import sys

from controller.maps.problems import BadInput, printable
from hil.rig.tables import BenchFile

_WORDS = ("energise", "energize")


def what_is_energised(bench_file: BenchFile) -> list[str]:
    """One line for each real thing that the run makes live."""
    lines = [
        f"the motor on the drive {name} at {drive.url}: it will turn both ways, up to full speed"
        for name, drive in bench_file.drives.items()
    ]
    coils = ", ".join(name for name, wire in bench_file.wires.items() if not wire.is_output)
    lines += [
        f"every output of the station {name} at {station.url}, and whatever is wired to them"
        + (f": {coils}" if len(bench_file.stations) == 1 else "")
        for name, station in bench_file.stations.items()
    ]
    for name, module in bench_file.modules.items():
        if outputs := [f"{w.name} ({w.address})" for w in bench_file.wires_of(module) if w.is_output]:
            lines.append(f"these outputs of the module {name} at {module.url}: {', '.join(outputs)}")
    if bench_file.is_elsewhere:
        served = ", ".join(f"{bus} at {url}" for bus, url in bench_file.controller.listen.items())
        lines.append(
            "the controller that runs elsewhere, and anything else that it is connected to: it will be reset "
            "and started" + (f" (the bench serves {served})" if served else "")
        )
    return [printable(line) for line in lines]


def confirm(bench_file: BenchFile) -> None:
    """Returns only if the person agrees. It opens nothing."""
    lines = what_is_energised(bench_file) or ["nothing: this bench file names no real device"]
    print("This run energises:", *(f"  - {line}" for line in lines), sep="\n", file=sys.stderr)
    print("Uncouple every motor, keep clear of it, and have a real emergency stop at hand.", file=sys.stderr)
    if sys.stdin is None or not sys.stdin.isatty():
        raise BadInput("Nothing was energised: there is no terminal to ask at. In a script, pass --yes.")
    print(f'Type "{_WORDS[0]}" to go on: ', end="", file=sys.stderr, flush=True)
    try:
        answer = sys.stdin.readline()
    except (KeyboardInterrupt, UnicodeDecodeError):
        answer = ""
    if answer.strip().lower() not in _WORDS:
        raise BadInput(f'Nothing was energised: the answer was not "{_WORDS[0]}".')
