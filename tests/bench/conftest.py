import pytest
import tomlkit

from controller.maps.loader import find_map

SAFEGUARDS = ("guard_ok", "presence_ok", "two_hand_left", "two_hand_right")


@pytest.fixture
def edited_map(tmp_path):
    """Writes a shipped map as a function has changed it, and gives its path."""

    def write(name, edit, stem="edited"):
        tables = tomlkit.parse(find_map(name).read_text()).unwrap()
        edit(tables)
        path = tmp_path / f"{stem}.toml"
        path.write_text(tomlkit.dumps(tables))
        return path

    return write


@pytest.fixture
def guarded_map(edited_map):
    def add_safeguards(tables):
        tables["signals"] |= {name: {"address": f"di {50 + n}"} for n, name in enumerate(SAFEGUARDS)}

    return lambda name: edited_map(name, add_safeguards, f"guarded-{name}")
