import sys

import pytest

from controller.cli.main import main


@pytest.fixture
def hoistplc(monkeypatch, capsys, tmp_path):
    """Runs a command that ends by itself, in this process. Gives its status, output and error output."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)  # typer replaces it
    monkeypatch.setattr("signal.signal", lambda *_: None)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["hoistplc", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        return (ending.value.code, *capsys.readouterr())

    return run
