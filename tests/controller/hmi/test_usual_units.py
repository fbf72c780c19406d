"""The server knows the usual units without pint, which is slow to load."""

import pickle
import subprocess
import sys

from controller.hmi.model.readings import USUAL_FACTORS
from controller.maps.loader import load_map
from controller.maps.units import unit_of

_LISTS_THE_VARIABLES = """
import pickle, sys
from controller.hmi.model.entries import entries_of

entries_of(pickle.load(sys.stdin.buffer))
print("pint" in sys.modules)
"""


def test_the_factors_are_those_of_pint():
    assert {symbol: 1 / unit_of(symbol).factor for symbol in USUAL_FACTORS} == USUAL_FACTORS


def test_the_variables_of_a_large_crane_do_not_load_pint():
    io_map = pickle.dumps(load_map("crane-150t"))
    assert subprocess.check_output([sys.executable, "-c", _LISTS_THE_VARIABLES], input=io_map) == b"False\n"
