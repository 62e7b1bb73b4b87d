"""Runs Sextant's programs, which the package has in its folder `programs`."""
import ctypes
import os
import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import IO

_FOLDER = Path(__file__).parent / "programs" / "bin"
_EXIT_INVALID = 2
# The second says that no design is feasible, which is a result like any other.
_EXITS_WITH_RESULT = (0, 3)
_EXIT_INTERRUPTED = 130
_PR_SET_PDEATHSIG = 1
_KEYWORDS = {"--keep-results": "keep_results=True", "--fresh": "fresh=True"}


class CampaignError(RuntimeError):
    """Sextant could not do what was asked, such as reach the coordinator."""


class InvalidCampaign(CampaignError, ValueError):
    """A campaign, a name or an edit was refused. The message has the place and the cure."""


def call(program: str, words: Sequence[str], *, text: str = "", progress: bool = False) -> str:
    """Returns the program's stdout, and hands on its notes. `text` is its stdin."""
    prctl = ctypes.CDLL(None).prctl

    def set_apart() -> None:
        # A second Ctrl-C ends a program abruptly. In a group of its own it gets only the one from
        # here, so it must also be told if this process dies.
        os.setpgid(0, 0)
        prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)

    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as output:
        given.write(text.encode())
        given.seek(0)
        with subprocess.Popen([_FOLDER / program, *words], stdin=given, stdout=output,
                              stderr=subprocess.PIPE, errors="replace", preexec_fn=set_apart,
                              encoding="utf-8") as process:
            assert process.stderr
            try:
                error = _read_messages(process.stderr, progress)
            except BaseException:
                process.send_signal(signal.SIGINT)
                process.communicate()
                raise
        if process.returncode not in _EXITS_WITH_RESULT:
            raise _error_of(program, process.returncode, error)
        output.seek(0)
        return output.read().decode(errors="replace")


def _read_messages(stream: IO[str], progress: bool) -> str:
    """Returns the error, which is the last thing that a program says."""
    error = ""
    for line in stream:
        for flag, keyword in _KEYWORDS.items():
            line = line.replace(flag, keyword)
        if error or line.startswith("error: "):
            error += line.removeprefix("error: ")
        elif progress or line.startswith(("note: ", "warning: ")):
            print(line, end="", file=sys.stderr, flush=True)
    return error.strip()


def _error_of(program: str, status: int, error: str) -> CampaignError:
    if status == _EXIT_INTERRUPTED:
        return CampaignError(f"{program} was interrupted; every finished simulation is stored")
    # The user has never seen the lines of a campaign that was given as a dict.
    message = re.sub(r"^-:\d+: ", "", error) or f"{program} ended with status {status}"
    return (InvalidCampaign if status == _EXIT_INVALID else CampaignError)(message)


def become_program() -> None:
    """The commands that the wheel installs. Each becomes the program of its own name."""
    # Python ignores these, and a program would inherit that.
    for ignored in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored, signal.SIG_DFL)
    program = str(_FOLDER / Path(sys.argv[0]).name)
    os.execv(program, [program, *sys.argv[1:]])
