import subprocess
import sys

import pytest

from tests.frontend.screen import Screen


@pytest.fixture
def quatcli(tmp_path):
    """Runs the real program in an empty folder."""

    def run(*arguments, stdin=""):
        command = [sys.executable, "-m", "quatcli", *arguments]
        return subprocess.run(
            command, input=stdin, cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=60
        )

    return run


@pytest.fixture
def start(tmp_path):
    """Starts the real program on a pseudo-terminal, with a history of its own."""
    screens = []

    def start(*arguments, columns=80, rows=24, **environment):
        environment.setdefault("QUATCLI_HISTORY", str(tmp_path / "history"))
        screens.append(Screen(arguments, tmp_path, columns, rows, environment))
        return screens[-1]

    yield start
    for screen in screens:
        screen.close()


@pytest.fixture
def prompt(start):
    screen = start()
    screen.wait_for_prompt()
    return screen
