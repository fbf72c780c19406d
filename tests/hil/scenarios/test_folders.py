"""`hoistplc test` looks only into the shared folders and that of the map's own kind."""

import ast

import pytest

from hil.machines.registry import MACHINES, scenario_folders


@pytest.mark.parametrize("kind", MACHINES.shipped)
def test_a_kinds_folder_has_no_scenario_for_another_kind(kind):
    *_, folder = scenario_folders(kind)
    functions = [node for path in folder.glob("test_*.py") for node in ast.parse(path.read_text()).body]
    scenarios = [each for each in functions if getattr(each, "name", "").startswith("test_")]
    assert scenarios
    assert [each.name for each in scenarios if kind not in (arg.arg for arg in each.args.args)] == []
