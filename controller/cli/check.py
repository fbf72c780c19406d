"""`hoistplc check`."""

import json

import typer

from controller.cli.common import BAD_INPUT, JsonOption, MapArgument, load_whole_map
from controller.maps.loader import checksum, find_map
from controller.maps.problems import BadInput, FileProblems, Problem, printable
from controller.maps.review import warnings


def check(map_name: MapArgument, as_json: JsonOption = False) -> None:
    """Validate a map, and report every mistake in it at once."""
    try:
        io_map = load_whole_map(map_name)
    except BadInput as error:
        if not as_json:
            raise
        file, problems = map_name, [Problem("", str(error))]
        if isinstance(error, FileProblems):
            file, problems = error.file, list(error.problems)
        listed = [{"key": p.key, "line": p.line, "message": p.message} for p in problems]
        print(json.dumps({"ok": False, "file": file, "problems": listed}, indent=2))
        raise typer.Exit(BAD_INPUT) from None

    path, doubts = find_map(map_name), warnings(io_map)
    if as_json:
        summary = {"machine": io_map.machine.name, "kind": io_map.machine.kind, "checksum": checksum(path)}
        listed = [{"key": doubt.key, "message": doubt.message} for doubt in doubts]
        names = {
            section: list(getattr(io_map, section)) for section in ("buses", "devices", "signals", "axes")
        }
        print(
            json.dumps(
                {"ok": True, "file": str(path), "problems": [], "warnings": listed, **summary, **names},
                indent=2,
            )
        )
        return
    print(printable(f"{io_map.machine.name}: the map is valid."))
    print(f"  axes     {', '.join(f'{name} ({axis.kind})' for name, axis in io_map.axes.items())}")
    for name, bus in io_map.buses.items():
        devices = ", ".join(f"{d.name} (unit {d.unit})" for d in io_map.devices.values() if d.bus == name)
        print(printable(f"  bus      {name} at {bus.url}: {devices}"))
    print(f"  signals  {len(io_map.signals)}")
    for doubt in doubts:
        print(f"Warning: {doubt}")
