"""Reads a bench file, and checks it against the map."""

from pathlib import Path

from controller.maps.files import read_toml
from controller.maps.loader import MOST_ENTRIES
from controller.maps.problems import FileProblems, Problem
from controller.maps.schema import IoMap
from controller.maps.validation import read_section
from hil.rig import place_checks, wire_checks
from hil.rig.tables import FORMAT, BenchFile

__all__ = ["BenchFile", "read_bench_file"]

_MOST_ENTRIES = dict.fromkeys(("stations", "drives", "modules"), MOST_ENTRIES["devices"]) | {
    "wires": MOST_ENTRIES["signals"]
}
_CHECKS = (
    place_checks.check_stations,
    place_checks.check_drives,
    place_checks.check_modules,
    place_checks.check_controller,
    place_checks.check_places_differ,
    wire_checks.check_wires,
    wire_checks.check_unwired,
)


def read_bench_file(path: Path | str, io_map: IoMap) -> BenchFile:
    """The bench file, or `FileProblems` with everything that is wrong with it."""
    path = Path(path)
    tables = read_toml(path)
    if isinstance(version := tables.get("format"), int) and version > FORMAT:
        newer = f"expected {FORMAT}, got {version}: this bench file needs a newer hoistplc"
        raise FileProblems(str(path), [Problem("format", newer)])
    for section, most in _MOST_ENTRIES.items():
        if isinstance(entries := tables.get(section), dict) and len(entries) > most:
            too_many = f"expected at most {most} entries, got {len(entries)}"
            raise FileProblems(str(path), [Problem(section, too_many)])

    bench_file, unreadable = read_section(BenchFile, tables)
    # What could not be read is blank by now, and would be reported again as missing.
    blank = {problem.key.split("[")[0] for problem in unreadable}
    if any(key.startswith("controller.listen.") for key in blank):
        blank.add("controller.listen")
    problems = unreadable + [
        problem
        for check in _CHECKS
        for problem in check(bench_file, io_map)
        if not any(f"{problem.key}.".startswith(f"{key}.") for key in blank)
    ]
    if problems:
        raise FileProblems(str(path), problems)
    bench_file.read_from(path.resolve())
    return bench_file
