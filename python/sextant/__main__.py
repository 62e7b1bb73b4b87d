"""Runs a Python function as a campaign's simulation: python -m sextant MODULE:FUNCTION

The function gets the variables, the constants and its case's values as keywords, or as one dict. It
returns a dict of outputs, each a number or a list of them. A single number becomes `value`.
"""
import importlib
import json
import math
import os
import sys
import traceback
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ._function_file import keywords_for, load_function, takes_one_dict


def _import_function(place: str, variables: list[str]) -> tuple[Callable[..., Any], bool]:
    module, _, name = place.partition(":")
    function = getattr(importlib.import_module(module.removesuffix(".py")), name)
    constants = os.environ.get("SEXTANT_CONSTANTS", "").split()
    return function, takes_one_dict(function, variables,
                                    variables if "SEXTANT_CASE" in os.environ else constants)


def _as_json(value: Any, name: str) -> Any:
    # NumPy's numbers and arrays. Their times would turn into counts of nanoseconds.
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    if hasattr(value, "tolist") and kind not in ("m", "M"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _as_json(each, str(key)) for key, each in value.items()}
    if isinstance(value, (list, tuple)):
        return [_as_json(each, name) for each in value]
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, (int, float)):
        return float(value) if math.isfinite(value) else None
    from ._numbers import as_array  # Only now, since NumPy takes long to import.
    try:
        return _as_json(as_array(value, name), name)
    except TypeError:
        raise SystemExit(f"the output {name} is {value!r}; "
                         "return a number or a list of them") from None


def main(arguments: list[str]) -> None:
    if len(arguments) != 1 or not Path("params.json").exists():
        raise SystemExit(f"{__doc__}\nGive this as `command` under [simulation].")
    variables = json.loads(Path("params.json").read_text(encoding="utf-8"))
    # The function may change the working directory.
    results = Path("results.json").resolve()
    function, is_one_dict = (_import_function(arguments[0], list(variables)) if ":" in arguments[0]
                             else load_function(Path(arguments[0])))
    if not is_one_dict:
        variables = {keyword: variables[name]
                     for name, keyword in keywords_for(function, list(variables)).items()}
    outputs = function(variables) if is_one_dict else function(**variables)
    # With None, the function has printed its outputs, or left them in files.
    if outputs is not None:
        named = outputs if isinstance(outputs, Mapping) else {"value": outputs}
        results.write_text(json.dumps(_as_json(named, "")), encoding="utf-8")


if __name__ == "__main__":
    # The built-in hook cannot show the lines of a function that came from a script.
    sys.excepthook = traceback.print_exception
    main(sys.argv[1:])
