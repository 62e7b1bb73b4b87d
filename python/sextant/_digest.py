"""A digest of data, which is the same for equal data in any process.

A pickle does not serve for that. It differs with the order of a set, with which parts are shared,
and with the way in which an array or a table is laid out in memory.
"""
import copyreg
import hashlib
import sys
from collections import OrderedDict
from collections.abc import Iterable, Iterator, Mapping, Set, ValuesView
from contextlib import suppress
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from ._python_310 import attributes_of, qualified_name

# The objects of these packages hold what differs in each run, such as the id of a process.
_RESOURCES = frozenset(("asyncio", "concurrent", "logging", "multiprocessing", "queue",
                        "subprocess", "tempfile", "threading"))
_UNORDERED = ("set", "dict")
# An array may be a file that is larger than the memory.
_ELEMENTS_AT_A_TIME = 1 << 16


def digest(data: object) -> str:
    """Parts that pickle does not take, such as an open file or a connection, are all alike."""
    # By id. It keeps each object, so that no other gets that id.
    seen: dict[int, tuple[str, object]] = {}
    # From the data down to the present part, without recursion: a mesh's nodes refer to each other.
    path: list[tuple[object, str, Iterator[object], list[str]]] = [(None, "", iter([data]), [])]
    while True:
        whole, kind, parts, texts = path[-1]
        for part in parts:
            if text := _text_of(part):
                texts.append(text)
            elif id(part) in seen:
                texts.append(seen[id(part)][0])
            else:
                seen[id(part)] = f"cycle to {len(path)}", part
                inner_kind, inner_parts = _take_apart(part)
                path.append((part, inner_kind, iter(inner_parts), []))
                break
        else:
            text = "\n".join([kind, *(sorted(texts) if kind in _UNORDERED else texts)])
            text = hashlib.sha256(text.encode()).hexdigest()[:16]
            path.pop()
            if not path:
                return text
            seen[id(whole)] = text, whole
            path[-1][3].append(text)


def held_by(function: Any) -> dict[str, object]:
    """By name: the defaults of a function and what it encloses, or the object of a method."""
    if isinstance(function, MethodType):
        return {"self": function.__self__, **held_by(function.__func__)}
    if not isinstance(function, FunctionType):
        return {"self": function}
    code = function.__code__
    held = dict(zip(reversed(code.co_varnames[:code.co_argcount]),
                    reversed(function.__defaults__ or ())), **(function.__kwdefaults__ or {}))
    for name, cell in zip(code.co_freevars, function.__closure__ or ()):
        with suppress(ValueError):  # It has no value yet.
            held[name] = cell.cell_contents
    return held


def _text_of(value: Any) -> str | None:
    """Of a value that has no parts."""
    if value is None or type(value) in (str, bytes):
        return repr(value)
    if isinstance(value, float):
        return hex(int(value)) if value.is_integer() else value.hex()
    if type(value) in (int, bool):
        return hex(value)
    # A package that nobody has imported has no objects, and NumPy takes long to import.
    np = sys.modules.get("numpy")
    if np and isinstance(value, np.generic) and value.dtype.kind in "biufSU":
        return None if isinstance(value, np.longdouble) else _text_of(value.item())
    if isinstance(value, ModuleType):
        return f"module {value.__name__}"
    if isinstance(value, type):
        return f"class {value.__module__}.{value.__qualname__}"
    return None


def _take_apart(value: Any) -> tuple[str, Iterable[object]]:
    """Its kind, and its parts."""
    if type(value) in (list, tuple):
        return "list", tuple(value)
    if isinstance(value, FunctionType):
        # The name does not tell one lambda or inner function from another.
        name = qualified_name(value.__code__, value.__code__.co_name + value.__qualname__)
        code = value.__code__ if "<" in name else None
        return "function", (value.__module__, value.__qualname__, code, held_by(value))
    if isinstance(value, CodeType):
        return "code", (value.co_code, value.co_names, value.co_consts)
    if str(type(value).__module__).partition(".")[0] not in _RESOURCES:
        for way in _as_numeric, _as_collection, _as_pickled, _as_array:
            # These run the object's own code, which may refuse in any manner.
            with suppress(Exception):
                if found := way(value):
                    return found
    return "resource", ()


def _as_numeric(value: Any) -> tuple[str, Iterable[object]] | None:
    np, pandas, sparse = map(sys.modules.get, ("numpy", "pandas", "scipy.sparse"))
    if pandas and isinstance(value, pandas.DataFrame):
        return "table", (value.attrs, value.columns, value.index,
                         *(column.to_numpy() for _, column in value.items()))
    if pandas and isinstance(value, pandas.Series):
        return "series", (value.attrs, value.name, value.index, value.to_numpy())
    if pandas and isinstance(value, pandas.Index):
        return "index", (list(value.names), value.to_numpy())
    if sparse and sparse.issparse(value):
        rows = value.tocsr(copy=True)
        rows.sum_duplicates()
        rows.eliminate_zeros()
        return "sparse", (rows.shape, rows.indptr, rows.indices, rows.data)
    if np and isinstance(value, np.ma.MaskedArray):
        return "masked", (np.ma.getmaskarray(value), np.ma.filled(value, np.zeros((), value.dtype)))
    if np and isinstance(value, (np.ndarray, np.generic)):
        # A subclass may keep a unit in its attributes.
        attributes = {} if isinstance(value, np.memmap) else getattr(value, "__dict__", {})
        return "array", (value.shape, attributes, *_elements_of(np.asarray(value), np))
    return None


def _elements_of(array: Any, np: Any) -> Iterator[object]:
    if array.dtype.names:
        yield {name: array[name] for name in array.dtype.names}
    elif array.dtype.kind == "c":
        yield from (array.real, array.imag)
    elif array.dtype.kind in "mM":
        yield from (array.dtype.name, array.astype(np.int64))
    elif array.dtype.kind not in "biuf":
        yield from array.ravel().tolist()
    else:
        for begin in range(0, array.size, _ELEMENTS_AT_A_TIME):
            given = array.flat[begin:begin + _ELEMENTS_AT_A_TIME]
            with np.errstate(all="ignore"):
                # One spelling for each number, and for NaN.
                floats = np.where(given == given, given.astype(np.float64) + 0.0, np.nan)
                rounded = (floats.astype(given.dtype) != given) & (given == given)
            yield hashlib.sha256(floats).digest()
            yield list(map(str, given[rounded]))


def _as_collection(value: Any) -> tuple[str, Iterable[object]] | None:
    if type(value) is dict:
        items = list(value.items())
        items.sort(key=lambda item: _text_of(item[0]) or "")  # It decides where a cycle is entered.
        return "dict", items
    if type(value) in (set, frozenset):
        return "set", tuple(value)
    if isinstance(value, (ValuesView, memoryview)):
        return "list", value.tolist() if isinstance(value, memoryview) else tuple(value)
    if not isinstance(value, (Mapping, Set)):
        return None
    # Its attributes need not hold its contents. Those of np.load's result hold an open file.
    contents = (list(value.items()) if isinstance(value, OrderedDict)
                else dict(value) if isinstance(value, Mapping) else set(value))
    return "collection", (attributes_of(value), getattr(value, "default_factory", None), contents)


def _as_pickled(value: Any) -> tuple[str, Iterable[object]]:
    reduce = copyreg.dispatch_table.get(type(value))
    reduced: Any = reduce(value) if reduce else value.__reduce_ex__(4)
    if isinstance(reduced, str):
        return "name", (getattr(value, "__module__", None), reduced)
    # The fourth and the fifth are iterators, over elements and over items.
    return "object", [list(each or ()) if k in (3, 4) else each for k, each in enumerate(reduced)]


def _as_array(value: Any) -> tuple[str, Iterable[object]]:
    """A variable of an open HDF5 or NetCDF file, for example."""
    return "object", (value.__array__(),)
