"""What Python has only from 3.11 on."""
import copyreg
import sys
from collections.abc import Callable
from types import CodeType
from typing import Any


def plain_call(function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
    return function(*args, **kwargs)


def qualified_name(code: CodeType, otherwise: str) -> str:
    return str(getattr(code, "co_qualname", otherwise))


def add_note(error: BaseException, note: str) -> None:
    """Python 3.10 keeps the note, but shows it in no traceback."""
    setattr(error, "__notes__", [*getattr(error, "__notes__", []), note])


def attributes_of(value: object) -> object:
    """Its __dict__ and its slots, whatever its class would tell pickle."""
    if sys.version_info >= (3, 11):
        return object.__getstate__(value)
    slots = getattr(copyreg, "_slotnames")(type(value))
    return getattr(value, "__dict__", None), {name: getattr(value, name, None) for name in slots}


def in_fixed_order(constant: object) -> object:
    """For marshal. Code only searches and copies its constant sets, so a tuple does as well."""
    if sys.version_info < (3, 11) and isinstance(constant, frozenset):
        return tuple(sorted(constant, key=repr))
    return constant
