"""Writes a campaign that is given as a dict as a campaign file, which the programs then check."""
import datetime
import json
import os
import reprlib
import shlex
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ._function_file import save_function
from ._programs import InvalidCampaign

_FUNCTION_FILE = "sextant-function.pickle"


def _text(text: str) -> str:
    # TOML has the escapes of JSON, but wants one for DEL too.
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _entries(table: Mapping[Any, Any], place: str) -> list[str]:
    """None leaves a key out."""
    return [f"{_text(str(key))} = {_value(value, f'{place}{key}')}"
            for key, value in table.items() if value is not None]


def _value(value: Any, place: str) -> str:
    if hasattr(value, "tolist"):  # NumPy's numbers and arrays
        value = value.tolist()
    match value:
        case bool():
            return str(value).lower()
        case int() | float():
            return repr(value)
        case str() | os.PathLike():
            return _text(os.fspath(value))
        case datetime.timedelta():
            return _text(f"{value.total_seconds():f}s")
        case datetime.date():
            return value.isoformat()
        case Mapping():
            return "{ " + ", ".join(_entries(value, f"{place}.")) + " }"
        case list() | tuple() | range():
            return "[" + ", ".join(_value(each, place) for each in value) + "]"
    raise InvalidCampaign(f"{place}: {reprlib.repr(value)} is no value of a campaign; "
                          "give a number, text, a list or a dict")


def _with_command(simulation: Any, variables: Any, scratch: Path) -> Any:
    """Replaces a function by a command that calls it."""
    table = {"command": simulation} if callable(simulation) else simulation
    if not isinstance(table, Mapping) or not callable(table.get("command")):
        return simulation
    names = list(variables) if isinstance(variables, Mapping) else []
    save_function(table["command"], names, scratch / _FUNCTION_FILE)
    files = table.get("files") or []
    return {**table, "command": f"{shlex.quote(sys.executable)} -m sextant {_FUNCTION_FILE}",
            "files": [*(files if isinstance(files, (list, tuple)) else [files]),
                      scratch / _FUNCTION_FILE]}


def campaign_text(campaign: Mapping[str, Any], scratch: Path) -> str:
    """The text names files in `scratch`, which must stay until the campaign is stored."""
    simulation = _with_command(campaign.get("simulation"), campaign.get("variables"), scratch)
    return "".join(f"{line}\n" for line in _entries({**campaign, "simulation": simulation}, ""))
