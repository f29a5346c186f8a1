"""Different code never shares trials, and every edit of it is noticed."""

import shutil
import subprocess
import sys
import sysconfig
from importlib import import_module, invalidate_caches

import pytest

import bbob_arena
from bbob_arena.driver.loading.code import from_module, from_object
from support import write

TINY = {"functions": 1, "dimensions": 2, "instances": 1, "budget": 99, "jobs": 1}
TINY |= {"no_baseline": True, "no_report": True, "output": "out"}
COUNTING = "def fmin(problem, budget):\n    problem([[0, 0]] * {})\n"
EXTENSION = """
#include <Python.h>
static PyObject *fmin_(PyObject *self, PyObject *args) {
    for (int i = 0; i < COUNT; i++)
        Py_XDECREF(PyObject_CallFunction(PyTuple_GetItem(args, 0), "[ii]", 0, 0));
    Py_RETURN_NONE;
}
static PyMethodDef methods[] = {{"fmin", fmin_, METH_VARARGS, NULL}, {NULL}};
static PyModuleDef module = {PyModuleDef_HEAD_INIT, "NAME", NULL, -1, methods};
PyMODINIT_FUNC PyInit_NAME(void) { return PyModule_Create(&module); }
"""


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield tmp_path
    for name in {name for name in sys.modules if name.startswith("own_")}:
        del sys.modules[name]


def counts(*solvers):
    invalidate_caches()
    return [trial.evaluations for trial in bbob_arena.run(solvers, **TINY).trials]


def test_two_modules_that_import_each_other_are_two_solvers(here):
    write(here / "own_pair/__init__.py", "from . import few, many")
    write(here / "own_pair/few.py", COUNTING.format(3))
    write(here / "own_pair/many.py", COUNTING.format(30))
    assert counts("own_pair.few:fmin", "own_pair.many:fmin") == [3, 30]


@pytest.mark.parametrize(
    "statement", ["from .settings import COUNT", "from . import settings; COUNT = settings.COUNT"]
)
@pytest.mark.parametrize("namespace", [False, True])
def test_an_edit_behind_an_import_in_a_live_function_is_noticed(here, statement, namespace):
    if not namespace:
        write(here / "own_lazy/__init__.py", "")
    write(here / "own_lazy/search.py", f"def fmin(problem, budget):\n    {statement}")
    fmin, digests = import_module("own_lazy.search").fmin, []
    for count in (5, 6, 5):
        write(here / "own_lazy/settings.py", f"COUNT = {count}")
        digests.append(from_object(fmin).digest)
    assert digests[0] == digests[2] != digests[1]


def test_an_edit_in_any_folder_of_a_namespace_package_is_noticed(here, monkeypatch):
    write(here / "a/own_ns/other.py", "COUNT = 2")
    write(here / "b/own_ns/s.py", "from .other import COUNT\n" + COUNTING.format("COUNT"))
    monkeypatch.syspath_prepend(here / "b")
    monkeypatch.syspath_prepend(here / "a")
    assert counts("own_ns.s:fmin") == [2]
    write(here / "a/own_ns/other.py", "COUNT = 3")
    assert counts("own_ns.s:fmin") == [3]

    import_module("own_ns.s")
    scope = {"__name__": "__main__", "own_ns": import_module("own_ns")}
    live = eval("lambda problem, budget: own_ns.s.fmin(problem, budget)", scope)
    before = from_module("own_ns.s", "fmin").digest, from_object(live).digest
    write(here / "b/own_ns/s.py", COUNTING.format(4))
    assert from_module("own_ns.s", "fmin").digest != before[0]
    assert from_object(live).digest != before[1]


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("cc"), reason="needs a C compiler")
def test_compiled_modules_are_told_apart_and_a_rebuild_is_noticed(here):
    def build(name, count):
        write(here / "module.c", EXTENSION.replace("NAME", name).replace("COUNT", str(count)))
        (here / f"{name}.so").unlink(missing_ok=True)
        include = f"-I{sysconfig.get_path('include')}"
        if subprocess.call(["cc", "-shared", "-fPIC", include, "module.c", "-o", f"{name}.so"]):
            pytest.skip("needs Python's headers")

    build("own_one", 1)
    build("own_two", 2)
    write(here / "wrapper.py", "from own_two import fmin")
    invalidate_caches()
    solvers = ["own_one:fmin", "own_two:fmin", "wrapper.py"]
    live = import_module("own_two").fmin
    before = from_object(live).digest
    assert counts(*solvers) == [1, 2, 2]
    build("own_two", 7)
    assert counts(*solvers) == [1, 7, 7]
    assert from_object(live).digest != before


@pytest.mark.parametrize(
    "source",
    [
        "def fmin(p: object, b: int):\n  class W:\n    k: int = %d\n  return W()",
        "class W:\n  k: int = %d\n  def f(self, x: int): self.a = 1\ndef fmin(p, b): return W()",
        "from dataclasses import *\n@dataclass\nclass W:\n  k: int = %d\nfmin = lambda p, b: W",
    ],
)
def test_moving_code_down_changes_nothing_and_an_edit_does(source):
    def digest(lines, number):
        scope = {"__name__": "__main__"}
        exec("\n" * lines + source % number, scope)
        return from_object(scope["fmin"]).digest

    assert digest(0, 2) == digest(1, 2) == digest(300, 2) != digest(0, 3)
