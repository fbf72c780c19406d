"""This runs pytest in a process whose controller has had its source edited."""

import gc
import multiprocessing
import os
import sys
import tempfile
from importlib.machinery import SourceFileLoader
from pathlib import Path

ROOT = Path(__file__).parents[1]
AN_EDIT_WAS_NOT_USED = 99

# Importing these takes longer than most runs, so each run is forked from a process that has them.
_IMPORTED_ONCE = """
    pytest pytest_asyncio.plugin pytest_timeout pint transitions pymodbus.pdu controller.maps.loader
    hil.compiled.plugin hil.plant.figures hil.emulators.simulation
"""
_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(_IMPORTED_ONCE.split())


def run_pytest(edits, arguments):
    """An edit is a module of `controller`, a text in it, and what replaces it. Gives status and output."""
    with tempfile.NamedTemporaryFile("r") as output:
        process = _CONTEXT.Process(target=_run, args=(edits, arguments, output.name))
        process.start()
        try:
            process.join(600)
        finally:
            process.kill()
        return process.exitcode, output.read()


def _run(edits, arguments, output):
    edited, unedited_code = set(), SourceFileLoader.get_code

    def get_code(loader, name):
        mine = [(old, new) for module, old, new in edits if name == "controller." + module.replace("/", ".")]
        if not mine:
            return unedited_code(loader, name)
        edited.add(name)
        source = loader.get_source(name)
        for old, new in mine:
            source = source.replace(old, new)
        return compile(source, loader.path, "exec")

    import pytest

    SourceFileLoader.get_code = get_code
    gc.freeze()
    os.chdir(ROOT)
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    for stream in (1, 2):
        os.dup2(os.open(output, os.O_WRONLY | os.O_APPEND), stream)
    status = pytest.main([*arguments, "-phil.bench.plugin", "-ppytest_asyncio.plugin", "-ppytest_timeout"])
    sys.exit(status if len(edited) == len({module for module, _, _ in edits}) else AN_EDIT_WAS_NOT_USED)
