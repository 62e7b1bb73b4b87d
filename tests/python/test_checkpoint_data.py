"""A checkpoint answers only for the data from which its results came."""
import collections
import dataclasses
import datetime
import decimal
import functools
import io
import json
import logging
import re
import shutil
import sys
import threading
import types
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas
import pytest
import scipy.sparse
from scipy.optimize import NonlinearConstraint, OptimizeWarning

import sextant
from sextant._digest import digest


@dataclasses.dataclass
class Model:
    load: object
    lock: object = dataclasses.field(default_factory=threading.Lock)

    def run(self, x):
        return (x[0] - 3) ** 2


@dataclasses.dataclass(slots=True, frozen=True)
class Slots:
    load: object


class Unpicklable:
    def __init__(self, load):
        self.load = load

    def __reduce__(self):
        raise TypeError

    def __array__(self):
        return np.array([self.load])


class Table(collections.UserDict):
    def __init__(self, unit):
        super().__init__(load=1)
        self.unit = unit


def ring(n):
    nodes = [Model([]) for _ in range(3000)]
    for i, node in enumerate(nodes):
        node.load += nodes[i - 1], nodes[i - 2]
    nodes[1500].load.append(n)
    return nodes[0]


def archive(n):
    np.savez(file := io.BytesIO(), load=[n])
    file.seek(0)
    return np.load(file)


# Each makes data from a number.
KINDS = [
    lambda n: [1.5, n], lambda n: {"load": n}, lambda n: {n: "load"}, lambda n: ([(n,)],),
    lambda n: f"week{n}.csv", lambda n: Path(f"week{n}"), lambda n: bytearray([n]),
    lambda n: {"a", "b", None, frozenset({"c", str(n)})}, lambda n: [[1] * n, [1] * (3 - n)],
    lambda n: 2**70 + n, lambda n: n * 1j, decimal.Decimal, range, lambda n: [None, 0][n - 1],
    lambda n: datetime.date(2020, 1, n), lambda n: re.compile("a" * n), Model, Slots, Unpicklable,
    lambda n: types.SimpleNamespace(a=[Model({"b": n})]), lambda n: collections.deque([n]),
    lambda n: collections.defaultdict(list, a=[n]), lambda n: {"a": n}.values(), ring, archive,
    lambda n: collections.OrderedDict.fromkeys([n, 3 - n]), lambda n: io.StringIO(str(n)),
    lambda n: types.MappingProxyType({"a": n}), lambda n: memoryview(bytes([n])),
    lambda n: [np.sin, np.cos][n - 1], lambda n: lambda: n, lambda n: Model(n).run,
    lambda n: [lambda x: x in {"a", "b"}, lambda x: x in {"a", "c"}][n - 1],
    np.random.default_rng, lambda n: np.zeros((n, 3 - n)), lambda n: np.r_[np.zeros(10**5), n],
    lambda n: np.array([2**60 + n]), lambda n: np.array([n * 1j]), lambda n: np.array([str(n)]),
    lambda n: np.array([1 + np.longdouble(n) * np.finfo(np.longdouble).eps]),
    lambda n: np.array([{"a": n}, None]), lambda n: np.array([1], ["m8[s]", "m8[h]"][n - 1]),
    lambda n: np.array([(1, n)], np.dtype("i1,f8", align=True)),
    lambda n: np.array([[n]]).view(np.matrix),
    lambda n: np.ma.array([1, n], mask=[1, 0]), lambda n: np.ma.array([0, 0], mask=[n - 1, 0]),
    lambda n: scipy.sparse.csr_matrix([[0, n]]), lambda n: scipy.sparse.eye(3, k=n).todok(),
    lambda n: pandas.Series([1.0, n]), lambda n: pandas.Series([1], index=[n]),
    lambda n: pandas.Series([n, None], dtype="Int64"), lambda n: pandas.Categorical([str(n)]),
    lambda n: pandas.DataFrame({"a": [1.0], "b": [str(n)]}), lambda n: pandas.DataFrame({n: [1]}),
    lambda n: pandas.date_range("2020", periods=2, freq=f"{n}D", tz="UTC"),
    Table, lambda n: pandas.MultiIndex.from_tuples([("a", n)])]


def fun(x, *args, **kwargs):
    return (x[0] - 3) ** 2


def search(fun=fun, run=sextant.minimize, **options):
    return run(fun, [0], checkpoint="run.json", **{"max_evaluations": 2, **options})


@pytest.mark.parametrize("make", KINDS, ids=range(len(KINDS)))
def test_other_data_are_refused_and_equal_data_go_on(make):
    search(args=(0, make(1)))
    with pytest.raises(ValueError, match=r"its args; .* args\[1\] has changed, pass keep_results"):
        search(args=(0, make(2)))
    assert search(args=(0, make(1)), max_evaluations=3).nfev == 3


def test_the_digest_is_the_same_in_any_process(output_of):
    script = f"""
        import sys
        sys.path.append({str(Path(__file__).parent)!r})
        from test_checkpoint_data import KINDS, digest
        print([digest(make(1)) for make in KINDS], digest(dict.fromkeys(set("abcdef"))))
        """
    assert output_of(script, PYTHONHASHSEED="1") == output_of(script, PYTHONHASHSEED="2")


def test_the_way_in_which_data_were_made_does_not_count():
    table, array = pandas.DataFrame({"a": [1.0]}, index=[0]), np.arange(6).reshape(2, 3)
    table["b"] = 2.0
    for one, other in [
            (table, pandas.DataFrame([[1.0, 2.0]], columns=["a", "b"])),
            (array, np.asfortranarray(array, ">f4")), ([[0]] * 2, [[0], [0]]),
            ([1, 0.5, "a"], [1.0, np.float32(0.5), np.str_("a")]),
            (np.array([np.nan, 0.0]), -np.array([np.nan, 0.0])),
            (np.ma.array([1, 2], mask=[0, 1]), np.ma.array([1, 9], mask=[0, 1])),
            (scipy.sparse.coo_matrix(([1, 1], ([0, 0], [0, 0]))), scipy.sparse.csc_matrix([[2]]))]:
        assert digest(one) == digest(other)


@pytest.mark.parametrize("arguments, place", [
    (lambda data: {"run": sextant.least_squares, "args": (data,)}, "args[0]"),
    (lambda data: {"run": sextant.least_squares, "kwargs": {"y": data}}, "kwargs['y']"),
    (lambda data: {"args": tuple(data)}, "args[1]"),
    (lambda data: {"fun": functools.partial(fun, y=data)}, "fun.keywords['y']"),
    (lambda data: {"fun": functools.partial(lambda y, x: x[0], data)}, "fun.args[0]"),
    (lambda data: {"constraints": {"type": "ineq", "fun": fun, "args": [data]}},
     "constraints[0]['args'][0]"),
    (lambda data: {"constraints": NonlinearConstraint(functools.partial(fun, y=data), 0, 9)},
     "constraints[0].keywords['y']")])
def test_the_place_of_other_data_is_named(arguments, place, folder):
    search(**arguments(["a", "b"]))
    before = (folder / "run.json").read_bytes()
    for other in ["a", "c"], ["a"]:
        with pytest.raises(ValueError, match=re.escape(f"although {place} has changed")):
            search(**arguments(other))
    assert (folder / "run.json").read_bytes() == before


@pytest.mark.parametrize("make, name", [
    (lambda data: lambda x: fun(x, data), "data"), (lambda data: lambda x, y=data: fun(x), "y"),
    (lambda data: lambda x, *, y=data: fun(x), "y"), (lambda data: Model(data).run, "self")])
def test_other_values_that_a_function_holds_are_warned_of_each_time(make, name):
    search(make([1]))
    for _ in range(2):
        with pytest.warns(OptimizeWarning, match=f"another value in '{name}' of fun"):
            assert "another value" in search(make([2])).message
    search(make([1]))
    search(make([2]), keep_results=True)
    search(make([2]))


def test_keep_results_takes_the_new_data_for_good():
    search(args=("scratch-1", 1))
    assert search(args=("scratch-2", 2), keep_results=True, max_evaluations=0).nfev == 2
    search(args=("scratch-2", 2))
    with pytest.raises(ValueError, match="its args"):
        search(args=("scratch-1", 1))


def test_a_function_may_keep_a_log_beside_its_data():
    calls = np.zeros(1)

    def logged(x, state):
        calls[0] += 1
        state["log"].append(x)
        return 1 / (4 - len(state["log"]))

    state = {"load": 1, "log": []}
    for budget in 2, 3:
        search(logged, args=(state,), max_evaluations=budget)
    with pytest.raises(ZeroDivisionError):
        search(logged, args=(state,), max_evaluations=9)
    search(logged, args=(state,), max_evaluations=5)
    search(logged, args=({"load": 1, "log": []},))
    state["load"] = 2
    with pytest.raises(ValueError, match="its args"):
        search(logged, args=(state,))


def test_files_logs_and_pools_may_differ():
    for name in "first", "second":
        with open(name, "w") as file, ThreadPoolExecutor(1) as pool:
            assert search(args=(file, logging.getLogger(name), pool)).nfev == 2


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="the sample has the bytecode of 3.11")
def test_a_checkpoint_that_recorded_only_numbers_goes_on_and_says_so_once(folder):
    def resume(number, loads):
        return search(lambda x, *args: (x[0] - 3) ** 2, args=(number, np.ones(2), loads),
                      constraints={"type": "ineq", "fun": lambda x, most: most - x, "args": [7]},
                      max_evaluations=0)

    shutil.copy(Path(__file__).with_name("checkpoint-1-args.json"), "run.json")
    with pytest.raises(ValueError, match="its args"):
        resume(2.5, [1])
    with pytest.warns(OptimizeWarning, match=r"did not record args\[2\]"):
        assert resume(1.5, [1]).nfev == 3
    assert resume(1.5, [1]).nfev == 3
    with pytest.raises(ValueError, match="its args"):
        resume(1.5, [2])
    # The release before would not check the list.
    assert json.loads((folder / "run.json").read_text())[0]["sextant_checkpoint"] == 3
