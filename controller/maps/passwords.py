"""A station's password, which is never in the map itself."""

import os
from pathlib import Path

from controller.maps.files import read_text
from controller.maps.hardware import S7OpcUa
from controller.maps.problems import BadInput, printable


def password_of(station: S7OpcUa) -> str:
    """Empty where the station has no account."""
    if station.password_file:
        where = f"password_file: {station.password_file}"
        password = read_text(Path(station.password_file)).strip("\r\n")
    elif station.password_variable:
        where = f"password_variable: the environment variable {station.password_variable}"
        password = os.environ.get(station.password_variable, "")
    else:
        return ""
    if len(password.splitlines()) != 1:
        raise BadInput(printable(f"devices.{station.name}.{where} must hold the password, on one line"))
    return password
