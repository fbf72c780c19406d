"""`hoistplc io export` and `hoistplc io import`."""

import json
import os
from pathlib import Path
from typing import Annotated

import typer

from controller.cli.common import JsonOption, MapArgument, load_whole_map, more_map_checks
from controller.lists.exporting import signal_table
from controller.lists.importing import Import, plan_import
from controller.lists.list_files import write_list
from controller.maps.files import refusal, write_whole
from controller.maps.loader import find_map, shipped_maps
from controller.maps.problems import printable, quoted

app = typer.Typer(no_args_is_help=True, help="Exchange a map's addresses with an I/O list, in CSV or XLSX.")

_MOST_NAMED = 20


@app.command("export")
def export_list(
    map_name: MapArgument,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The list to write: a .csv or an .xlsx.")],
    force: Annotated[bool, typer.Option("--force", help="Replace FILE if it exists.")] = False,
) -> None:
    """Write a map's signals as an I/O list for the panel builder."""
    table = signal_table(load_whole_map(map_name))
    if os.path.lexists(file) and not force:
        raise refusal(file, "exists already, and is left as it is; choose another name, or add --force")
    write_list(file, table)
    print(printable(f"Wrote {len(table) - 1} signals to {file}."))


@app.command("import")
def import_list(
    map_name: Annotated[str, typer.Argument(metavar="MAP", help="The map to update.")],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An I/O list, or a TIA Portal tag table.")],
    descriptions: Annotated[
        bool, typer.Option("--descriptions", help="Take the list's descriptions or comments too.")
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the changes, and write nothing.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Update a map's addresses from an I/O list. If anything is wrong, nothing is written."""
    path = find_map(map_name)
    plan = plan_import(path, file, with_descriptions=descriptions, more_checks=more_map_checks())
    is_written = bool(plan.changes) and not dry_run
    if is_written:
        for name, shipped in shipped_maps().items():
            if path.resolve() == shipped.resolve():
                advice = f"make your own with: hoistplc init mine.toml --from {name}"
                raise refusal(map_name, f"is a shipped map, and is left as it is; {advice}")
        write_whole(path, plan.data)
    if as_json:
        report = {
            "file": str(path),
            "written": is_written,
            "changes": [change._asdict() for change in plan.changes],
            "not_in_map": [{"place": r.place, "name": r.name, "address": r.address} for r in plan.skipped],
            "not_in_list": plan.unlisted,
        }
        print(json.dumps(report, indent=2))
        return
    _print_changes(plan)
    count = f"{len(plan.changes)} change{'s' * (len(plan.changes) != 1)}"
    if is_written:
        print(printable(f"Wrote {count} to {path}."))
    else:
        print(
            printable(
                f"Would write {count} to {path}." if plan.changes else f"{map_name}: nothing to change."
            )
        )


def _print_changes(plan: Import) -> None:
    width = max((len(change.signal) for change in plan.changes), default=0)
    for signal, key, old, new in plan.changes:
        print(printable(f'{signal:{width}}  {key}  "{old}" -> "{new}"'))
    for heading, names in (
        ("Not in the map, and skipped", [quoted(row.name) for row in plan.skipped if row.name]),
        ("Not in the list, and left as they are", plan.unlisted),
        ("Descriptions that only --descriptions takes", [change.signal for change in plan.descriptions_left]),
    ):
        if names:
            more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
            print(printable(f"{heading}: {', '.join(names[:_MOST_NAMED])}{more}"))
