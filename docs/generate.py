"""Rewrites the parts of the docs that come from the code. `make docs` runs it."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from controller.logic.contactor_hoist import CONTACTOR_HOIST
from controller.logic.drive_travel import DRIVE_TRAVEL
from controller.logic.reasons import Notice, Reason
from controller.logic.sheeter import ROLLS
from controller.logic.supervisor import SUPERVISOR
from controller.maps import axes, hardware, schema
from controller.maps.fields import OWN_NAME, Section
from controller.maps.problems import quoted
from controller.messages.words import wording
from hil.campaign.residual import RESIDUALS
from hil.plant import figures

DOCS = Path(__file__).parent
_BLOCK = re.compile(r"(<!-- generated: ([\w -]+) -->\n).*?(<!-- end -->)", re.DOTALL)

_CHARTS = {"supervisor": SUPERVISOR, "rolls": ROLLS, "hoist": CONTACTOR_HOIST, "travel": DRIVE_TRAVEL}
_MAP_TABLES: dict[str, type[Section]] = {
    "[machine]": schema.Machine,
    "[settings]": schema.Settings,
    "[buses.NAME]": hardware.Bus,
    '[devices.NAME] with kind = "station"': hardware.Station,
    '[devices.NAME] with kind = "g120"': hardware.G120,
    "[signals], each entry": hardware.Signal,
    '[axes.NAME] with kind = "rolls"': axes.Rolls,
    '[axes.NAME] with kind = "hoist"': axes.Hoist,
    "[axes.NAME.load]": axes.Limiter,
    '[axes.NAME] with kind = "travel"': axes.Travel,
    "[speed_ranges]": schema.SpeedRanges,
}
_PLANT_TABLES: dict[str, type[Section]] = {
    "[plant]": figures.PlantFigures,
    "[plant.axes.NAME] of rolls": figures.RollsFigures,
    "[plant.axes.NAME] of a hoist": figures.HoistFigures,
    "[plant.axes.NAME] of a travel axis": figures.TravelFigures,
}


def _table(head: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    head = list(head)
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


def _keys(tables: dict[str, type[Section]]) -> str:
    def default(value: object) -> str:
        return "none" if value is None or value in ("", [], {}) else f"`{quoted(value)}`"

    parts = []
    for title, section in tables.items():
        rows = [
            (
                f"`{name}`",
                "required" if field.is_required() else default(field.default),
                field.description or "",
            )
            for name, field in section.model_fields.items()
            if field.alias != OWN_NAME and not (name == "kind" and "kind =" in title)
        ]
        parts.append(f"### `{title}`\n\n{_table(('Key', 'Default', 'Meaning'), rows)}")
    return "\n\n".join(parts)


def _diagram(name: str) -> str:
    return f"```mermaid\n{_CHARTS[name].mermaid()}\n```"


def _alarms() -> str:
    rows = [
        (str(reason), str(reason.effect), *wording(Notice(reason, "NAME", "DETAIL"))) for reason in Reason
    ]
    return _table(("Code", "Effect", "Cause", "Remedy"), rows)


def _residuals() -> str:
    rows = [(", ".join(r.roles), ", ".join(r.hazards), r.remedy) for r in RESIDUALS]
    return _table(("A fault of", "Can cause", "What would close it"), rows)


_BLOCKS: dict[str, Callable[[], str]] = {
    "map keys": partial(_keys, _MAP_TABLES),
    "plant keys": partial(_keys, _PLANT_TABLES),
    "alarms": _alarms,
    "residuals": _residuals,
    **{f"{name} diagram": partial(_diagram, name) for name in _CHARTS},
}


def regenerated(text: str) -> str:
    return _BLOCK.sub(lambda block: f"{block[1]}{_BLOCKS[block[2]]()}\n{block[3]}", text)


if __name__ == "__main__":
    for page in DOCS.glob("*.md"):
        page.write_text(regenerated(page.read_text(encoding="utf-8")), encoding="utf-8")
