"""Writes a campaign that is given as a dict as a campaign file, which the programs then check."""
import datetime
import difflib
import inspect
import json
import os
import reprlib
import shlex
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ._function_file import keywords_for, save_function, takes_one_dict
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


def _with_command(simulation: Any, names: list[str], constants: list[str], scratch: Path,
                  is_case: bool) -> Any:
    """Replaces a function by a command that calls it. params.json will have both kinds of names."""
    table = {"command": simulation} if callable(simulation) else simulation
    if not isinstance(table, Mapping) or not callable(function := table.get("command")):
        return simulation
    scratch.mkdir(exist_ok=True)
    optional = constants + names if is_case else constants
    save_function(function, names + constants, scratch / _FUNCTION_FILE, optional)
    files = table.get("files") or []
    table = {**table, "command": f"{shlex.quote(sys.executable)} -m sextant {_FUNCTION_FILE}",
             "files": [*(files if isinstance(files, (list, tuple)) else [files]),
                       scratch / _FUNCTION_FILE]}
    if not constants:
        return table
    # No text shows what a saved function reads. Without a parameter for it, it cannot.
    if takes_one_dict(function, names + constants, optional):
        return {**table, "reads": constants}
    keywords = keywords_for(function, names + constants)
    parameters = " ".join(inspect.signature(function).parameters)
    return {**table, "command": f"{table['command']}  # {parameters}",
            "reads": [name for name in constants if name in keywords]}


def _keys(table: Any) -> list[str]:
    if not isinstance(table, Mapping):
        return []
    return [str(key) for key, value in table.items() if value is not None]


def _constants_in(campaign: Mapping[str, Any]) -> list[str]:
    """With the properties."""
    names = _keys(campaign.get("constants"))
    for choice in _keys(campaign.get("choices")):
        if options := _keys(campaign["choices"][choice]):
            names += [f"{choice}.{each}" for each in _keys(campaign["choices"][choice][options[0]])]
    return names


def _names_in(case: Mapping[str, Any]) -> list[str]:
    """Those of its values, and of the cases for which it waits."""
    after = case.get("after") or []
    return [*(name for name in case if name not in ("after", "simulation", "slurm")),
            *([after] if isinstance(after, str) else after)]


def _refuse_misspelt_values(name: str, case: Mapping[str, Any], simulation: Any,
                            variables: list[str]) -> None:
    """A function may leave values out, so it would take a parameter's default in silence."""
    function = simulation.get("command") if isinstance(simulation, Mapping) else simulation
    if not callable(function):
        return
    given = _names_in(case)
    left_to_default = [each.name for each in inspect.signature(function).parameters.values()
                       if each.default is not each.empty and each.name not in given + variables]
    for value in sorted(set(given) - set(keywords_for(function, given))):
        for parameter in difflib.get_close_matches(value, left_to_default, n=1):
            raise InvalidCampaign(
                f"cases.{name}.{value}: the function has no such parameter; did you mean "
                f"'{parameter}'? If not, give that one a value too")


def _with_commands(campaign: Mapping[str, Any], scratch: Path) -> dict[str, Any]:
    variables = _keys(campaign.get("variables")) + _keys(campaign.get("choices"))
    constants = _constants_in(campaign)
    cases = campaign.get("cases")
    if not isinstance(cases, Mapping) or not all(isinstance(c, Mapping) for c in cases.values()):
        simulation = _with_command(campaign.get("simulation"), variables, constants, scratch, False)
        return {**campaign, "simulation": simulation}
    for name, case in cases.items():
        own = case.get("simulation")
        has_command = callable(own) or (isinstance(own, Mapping) and "command" in own)
        _refuse_misspelt_values(name, case, own if has_command else campaign.get("simulation"),
                                variables + constants)
    names = list(dict.fromkeys(name for case in cases.values() for name in _names_in(case)))
    return {
        **campaign,
        "simulation": _with_command(campaign.get("simulation"), variables + names, constants,
                                    scratch, True),
        "cases": {name: {**case, "simulation": _with_command(
            case.get("simulation"), variables + _names_in(case), constants, scratch / str(number),
            True)}
            for number, (name, case) in enumerate(cases.items())}}


def campaign_text(campaign: Mapping[str, Any], scratch: Path) -> str:
    """The text names files in `scratch`, which must stay until the campaign is stored."""
    return "".join(f"{line}\n" for line in _entries(_with_commands(campaign, scratch), ""))
