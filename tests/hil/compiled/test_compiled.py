"""The compiled copy of the soft plant is used only where it is current, and changes no result."""

import ast
import json
import os
import shutil
import subprocess
import sys

import pytest

from controller.maps.loader import shipped_maps
from hil import compiled
from hil.compiled.build import for_mypyc

needs_the_copy = pytest.mark.skipif(
    not compiled.is_built(), reason="a current compiled plant is not installed: run `make compiled`"
)
WHICH_PLANT = "from hil import compiled; compiled.use(); import hil.plant.plant as p; print(p.__file__)"


def python(program, folder):
    return subprocess.run([sys.executable, "-c", program], cwd=folder, capture_output=True, text=True).stdout


def test_nothing_of_the_controller_is_compiled():
    assert {path.parts[0] for path in compiled.sources()} == {"hil"}


def test_each_line_keeps_its_number_for_a_traceback():
    def lines(text):
        nodes = ast.walk(ast.parse(text))
        return [
            (node.name, node.lineno) for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)
        ]

    for path in compiled.sources():
        text = (compiled.ROOT / path).read_text()
        assert lines(for_mypyc(text)) == lines(text), path


def test_a_process_that_has_the_plant_in_python_keeps_it():
    import hil.plant.plant

    assert not compiled.use()
    assert hil.plant.plant.__file__.endswith(".py")


@pytest.mark.lengthy
@needs_the_copy
@pytest.mark.parametrize("change", ["an edit", "a package that extends it", "a damaged library", "no copy"])
def test_a_copy_that_does_not_fit_is_left_alone(tmp_path, change):
    for package in ("controller", "hil"):
        shutil.copytree(compiled.ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("*.pyc"))
    assert python(WHICH_PLANT, tmp_path).endswith(".so\n")

    if change == "an edit":
        with (tmp_path / "hil/physics/constants.py").open("a") as file:
            file.write("GRAVITY = 1.62\n")
    elif change == "a package that extends it":
        (info := tmp_path / "other-1.dist-info").mkdir()
        (info / "METADATA").write_text("Name: other\nVersion: 1\n")
        (info / "entry_points.txt").write_text("[hoistplc.bench_devices]\nother = other\n")
    elif change == "a damaged library":
        (library,) = (tmp_path / "hil/compiled/built").glob("*.so")
        library.write_bytes(b"")
    else:
        shutil.rmtree(tmp_path / "hil/compiled/built")
    assert python(WHICH_PLANT, tmp_path) == f"{tmp_path}/hil/plant/plant.py\n"
    assert python("from hil import compiled; print(compiled.obstacle())", tmp_path).strip()


@pytest.mark.lengthy
@needs_the_copy
@pytest.mark.parametrize(("options", "suffix"), [([], ".so"), (["--plain"], ".py")])
def test_the_shipped_scenarios_get_the_copy_unless_they_are_to_be_plain(
    hoistplc_process, tmp_path, monkeypatch, options, suffix
):
    spy = "import sys\ndef pytest_runtest_teardown():\n"
    spy += f"    print(sys.modules['hil.plant.plant'].__file__, file=open({str(tmp_path / 'seen')!r}, 'w'))"
    (tmp_path / "spy.py").write_text(spy)
    monkeypatch.setenv("PYTEST_PLUGINS", "spy")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    status, out, _ = hoistplc_process("test", "sheeter", "--sample=1", "--jobs=2", *options)
    assert status == 0, out
    assert (tmp_path / "seen").read_text().endswith(f"{suffix}\n")


@pytest.mark.slow
@needs_the_copy
@pytest.mark.parametrize("name", shipped_maps())
def test_scenarios_measure_the_same_on_either_plant(hoistplc_process, name):
    def results(*options):
        status, out, _ = hoistplc_process("test", name, "--sample=10", "--json", "--jobs=1", *options)
        assert status == 0, out
        scenarios = json.loads(out)["scenarios"]
        return [(each["name"], [taken["value"] for taken in each["measurements"]]) for each in scenarios]

    assert results() == [(title, pytest.approx(values, abs=1e-6)) for title, values in results("--plain")]


@pytest.mark.slow
@pytest.mark.parametrize("compiler", ["cc", "false"])
def test_an_installation_works_with_a_compiler_and_without(tmp_path, compiler):
    source, target = tmp_path / "source", tmp_path / "installed"
    ours = shutil.ignore_patterns(".*", "built", "build", "mutants", "tests", "__pycache__", "*.egg-info")
    shutil.copytree(compiled.ROOT, source, ignore=ours)
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", f"--target={target}", source]
    subprocess.run(pip, env=os.environ | {"CC": compiler, "HOISTPLC_COMPILE": "1"}, check=True)
    plant = python(WHICH_PLANT, target).strip()
    assert plant.startswith(str(target))
    assert plant.endswith(".so" if compiler == "cc" else ".py")
    faults = [sys.executable, "-m", "controller.cli", "faults", "sheeter", "--only=pedal_no"]
    done = subprocess.run(faults, cwd=target, capture_output=True, text=True, check=True)
    assert ("plain Python" in done.stderr) == (compiler == "false")
