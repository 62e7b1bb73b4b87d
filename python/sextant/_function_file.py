"""Saves a function as a file, from which a worker's process loads it.

pickle saves a function as its module and its name. That does not serve for one from a script or a
notebook, so those are saved whole: their code, and the values that it names.

cloudpickle does the same, but its bytes differ from run to run. These bytes are an input file of
the campaign, so they must change when the function does, and only then.
"""
import builtins
import dis
import hashlib
import importlib
import inspect
import io
import linecache
import marshal
import numbers
import pickle
import sys
import sysconfig
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

from ._digest import digest
from ._programs import InvalidCampaign
from ._python_310 import in_fixed_order, qualified_name

# Later versions of marshal write whether an object is shared, which differs from run to run.
_MARSHAL_VERSION = 2
_PICKLE_PROTOCOL = 5
_UNSORTED = ".unsorted"


def keywords_for(function: Callable[..., Any], names: list[str]) -> dict[str, str]:
    """Those of the names for which the function has a parameter, which for skin.E is skin_E."""
    parameters = inspect.signature(function).parameters
    takes_any = any(each.kind == each.VAR_KEYWORD for each in parameters.values())
    keywords = {name: name for name in names if takes_any or name in parameters}
    return keywords | {name: own for name in names
                       if (own := name.replace(".", "_")) in parameters and own not in names}


def takes_one_dict(function: Callable[..., Any], variables: list[str], optional: list[str]) -> bool:
    """Otherwise it takes a keyword for each variable. Raises TypeError if it takes neither.

    It may leave out those that are `optional`: the constants, and in a case any.
    """
    signature = inspect.signature(function)
    try:
        signature.bind(**dict.fromkeys([*(name for name in variables if name not in optional),
                                        *keywords_for(function, optional).values()]))
        return False
    except TypeError as error:
        first = next(iter(signature.parameters), None)
        try:
            signature.bind({})
        except TypeError:
            first = None
        if first is None or first in variables:
            raise TypeError(f"the function needs a parameter for each of the variables "
                            f"{', '.join(variables)}, or one for a dict of them: {error}") from None
        return True


def _is_importable(thing: Any) -> bool:
    found = None if thing.__module__ == "__main__" else sys.modules.get(thing.__module__)
    for name in thing.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is thing


def _global_names(code: CodeType) -> Iterator[str]:
    yield from (each.argval for each in dis.get_instructions(code)
                if each.opname in ("LOAD_GLOBAL", "LOAD_NAME"))
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _global_names(constant)


def _moved(code: CodeType, file: str, lines_above: int) -> CodeType:
    """The same code as if it stood alone in a file, so that edits above it do not change it."""
    constants = tuple(_moved(each, file, lines_above) if isinstance(each, CodeType)
                      else in_fixed_order(each) for each in code.co_consts)
    return code.replace(co_filename=file, co_firstlineno=code.co_firstlineno - lines_above,
                        co_consts=constants)


def _source_of(code: CodeType) -> list[str]:
    try:
        return inspect.getsourcelines(code)[0]
    except OSError:
        return []


def _new_function(marshalled: bytes, source: list[str], namespace: dict[str, Any],
                  cells: tuple[CellType, ...]) -> FunctionType:
    code = marshal.loads(marshalled)
    linecache.cache[code.co_filename] = (0, None, source, code.co_filename)  # For tracebacks.
    namespace.update(__builtins__=builtins, __name__="__main__")
    return FunctionType(code, namespace, closure=cells)


def _fill_function(function: FunctionType, state: tuple[dict[str, Any], dict[str, Any]]) -> None:
    function.__globals__.update(state[0])
    for name, value in state[1].items():
        setattr(function, name, value)


def _new_cell() -> CellType:
    return CellType()


def _fill_cell(cell: CellType, contents: tuple[Any]) -> None:
    cell.cell_contents = contents[0]


def _import(name: str, submodules: list[str]) -> ModuleType:
    for each in submodules:
        importlib.import_module(each)
    return importlib.import_module(name)


def _digest_of(file: str) -> str:
    return hashlib.sha256(Path(file).read_bytes()).hexdigest()


def _has_fixed_hash(value: object) -> bool:
    if isinstance(value, (tuple, frozenset)):
        return all(map(_has_fixed_hash, value))
    return isinstance(value, numbers.Number)


def _has_varying_order(thing: Any) -> bool:
    """Whether pickle would write it as a set, in an order that differs from run to run."""
    reduce: object = type(thing).__reduce__
    return (reduce in (set.__reduce__, frozenset.__reduce__) and len(thing) > 1
            and not all(map(_has_fixed_hash, thing)))


@dataclass
class _SortedSet:
    """It is loaded as the set itself."""

    members: Any

    def __reduce__(self) -> Any:
        kind, (members,), state = self.members.__reduce__()
        members.sort(key=digest)
        if kind is set:  # It is filled afterwards, since a member may refer to it.
            return set, (), members, None, None, set.update
        return kind, (members,), state


class _Unpickler(pickle.Unpickler):
    def persistent_load(self, loaded: Any) -> Any:
        return loaded


class _Pickler(pickle.Pickler):
    def __init__(self, file: io.BytesIO, sorts_sets: bool) -> None:
        super().__init__(file, _PICKLE_PROTOCOL)
        self._sorts_sets = sorts_sets
        self.sorted_sets: dict[int, _SortedSet] = {}
        # The digest of each module that the function names, unless it is an installed one.
        self.sources: dict[str, str] = {}
        # Functions that share their global variables here must share them there too.
        self._namespaces: dict[int, dict[str, Any]] = {}
        self._attributes: set[str] = set()

    def persistent_id(self, thing: Any) -> _SortedSet | None:
        """pickle shows a set to no other method."""
        if self._sorts_sets and id(thing) not in self.sorted_sets and _has_varying_order(thing):
            self.sorted_sets[id(thing)] = _SortedSet(thing)
        return self.sorted_sets.get(id(thing))

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, ModuleType):
            self._note_source(thing)
            return _import, (thing.__name__, self._submodules_of(thing.__name__))
        if isinstance(thing, CellType):
            return _new_cell, (), (thing.cell_contents,), None, None, _fill_cell
        if isinstance(thing, FunctionType) and not _is_importable(thing):
            return self._reduce_function(thing)
        if getattr(thing, "__module__", None) == "__main__" and hasattr(thing, "__qualname__"):
            raise pickle.PicklingError(f"{thing.__qualname__} is no plain function, and only the "
                                       "main script has it")
        if isinstance(thing, (type, FunctionType)) and thing.__module__ in sys.modules:
            self._note_source(sys.modules[thing.__module__])
        return NotImplemented

    def _reduce_function(self, function: FunctionType) -> Any:
        code = function.__code__
        self._attributes.update(_all_names(code))
        name = qualified_name(code, function.__qualname__)
        moved = _moved(code, f"<function {name}>", code.co_firstlineno - 1)
        named = {name: function.__globals__[name] for name in _global_names(code)
                 if name in function.__globals__}
        attributes = {name: getattr(function, name)
                      for name in ("__defaults__", "__kwdefaults__", "__dict__")}
        namespace = self._namespaces.setdefault(id(function.__globals__), {})
        return (_new_function,
                (marshal.dumps(moved, _MARSHAL_VERSION), _source_of(code), namespace,
                 function.__closure__ or ()),
                (named, attributes), None, None, _fill_function)

    def _submodules_of(self, package: str) -> list[str]:
        """Those that the code reaches as attributes, as after `import scipy.integrate`."""
        return sorted(name for name in list(sys.modules) if name.startswith(package + ".")
                      and self._attributes.issuperset(name[len(package) + 1:].split(".")))

    def _note_source(self, module: ModuleType) -> None:
        file = getattr(module, "__file__", None)
        if (file and module.__package__ != __package__ and "-packages/" not in file
                and not file.startswith(sysconfig.get_path("stdlib")) and Path(file).is_file()):
            self.sources[file] = _digest_of(file)


def _all_names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _all_names(constant)


def save_function(function: Callable[..., Any], variables: list[str], file: Path,
                  optional: list[str], sorts_sets: bool = True) -> None:
    body = io.BytesIO()
    pickler = _Pickler(body, sorts_sets)
    try:
        is_one_dict = takes_one_dict(function, variables, optional)
    except TypeError as error:
        raise InvalidCampaign(f"simulation: {error}") from None
    try:
        pickler.dump((function, is_one_dict))
    except (pickle.PicklingError, TypeError, ValueError, AttributeError) as error:
        raise InvalidCampaign(f"simulation: the function cannot be sent to the workers: {error}; "
                              "make that inside the function, or move it to a module") from error
    folders = [str(Path(each).resolve()) for each in sys.path]
    header = sys.version_info[:2], folders, pickler.sources
    file.write_bytes(pickle.dumps(header, _PICKLE_PROTOCOL) + body.getvalue())
    if pickler.sorted_sets:
        save_function(function, variables, file.with_suffix(_UNSORTED), optional, sorts_sets=False)


def unsort_sets(folder: Path) -> bool:
    """Makes the functions in it as the release before saved them. False if they are so already.

    Under a fixed PYTHONHASHSEED, the campaigns of that release go on only with those bytes.
    """
    return bool([each.replace(each.with_suffix(".pickle"))
                 for each in list(folder.rglob("*" + _UNSORTED))])


def load_function(file: Path) -> tuple[Callable[..., Any], bool]:
    """The function, and whether it takes one dict."""
    with file.open("rb") as stream:
        version, folders, sources = pickle.load(stream)
        if version != sys.version_info[:2]:
            raise SystemExit(f"the function was saved by Python {version[0]}.{version[1]}, "
                             f"but {sys.executable} is another version; submit the campaign again")
        for source, saved in sources.items():
            if _digest_of(source) != saved:
                raise SystemExit(f"{source} has changed since the campaign was submitted; "
                                 "undo that, or submit the campaign again")
        sys.path[:] = folders
        function, is_one_dict = _Unpickler(stream).load()
    return function, is_one_dict
