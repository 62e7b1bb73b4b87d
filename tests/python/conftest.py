import os
import subprocess
import sys
import textwrap
import time

import pytest


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SEXTANT_DIR", raising=False)
    return tmp_path


@pytest.fixture
def start(folder):
    """Starts a script, which is ended with the test."""
    started = []

    def start(text, *words, **environment):
        (folder / "script.py").write_text(textwrap.dedent(text))
        started.append(subprocess.Popen([sys.executable, "script.py", *words], text=True,
                                        env=os.environ | environment, stdout=subprocess.PIPE,
                                        stderr=subprocess.PIPE))
        return started[-1]

    yield start
    for each in started:
        each.kill()
        each.communicate()


@pytest.fixture
def output_of(start):
    """Runs a script, which must succeed."""
    def output_of(text, *words, **environment):
        script = start(text, *words, **environment)
        output, error = script.communicate()
        assert script.returncode == 0, error
        return output

    return output_of


@pytest.fixture
def eventually():
    def eventually(condition):
        deadline = time.monotonic() + 100
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.01)

    return eventually
