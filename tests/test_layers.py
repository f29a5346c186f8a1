"""Imports run one way: between the layers, and within each."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

from bbob_arena.suites.registry import NAMES
from support import LAYERS, ROOT

# A part of a package may import only those before it. CONTRIBUTING.md says what each one is for.
ORDERS = {
    (): LAYERS,
    ("driver",): [
        *("errors", "files", "selection", "parallel", "loading", "trial", "label", "plan"),
        *("store", "sweep", "progress", "account", "notices", "watch", "run"),
    ],
    ("postprocess",): [
        *("words", "read", "stats", "comparison", "leaderboard", "render", "views", "options"),
        *("cocopp", "results", "interim", "report", "export"),
    ],
}
MOST_MODULES = 11  # in a folder of driver/ or postprocess/, without its __init__.py

FILES = {
    tuple(part for part in file.relative_to(ROOT).with_suffix("").parts if part != "__init__"): file
    for layer in LAYERS
    for file in [*ROOT.glob(f"{layer}.py"), *(ROOT / layer).rglob("*.py")]
}


def imported_by(file):
    """Our modules that a file imports, also inside its functions, as tuples of names."""
    package = ".".join(["bbob_arena", *file.relative_to(ROOT).parent.parts])
    names = []
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{base}.{alias.name}" for alias in node.names]
    paths = [tuple(name.split(".")[1:]) for name in names if name.startswith("bbob_arena.")]
    return {path if path in FILES else path[:-1] for path in paths} & FILES.keys()


IMPORTS = {module: imported_by(file) - {module} for module, file in FILES.items()}


def part_of(package, module):
    inside = module[: len(package)] == package and len(module) > len(package)
    return module[len(package)] if inside else None


def test_the_graph_holds_known_imports():
    assert ("driver", "trial") in IMPORTS["driver", "run"]
    assert ("suites",) in IMPORTS["solvers", "eamd"]


@pytest.mark.parametrize("package", ORDERS, ids=lambda package: "/".join(package) or "layers")
def test_imports_point_to_earlier_parts_only(package):
    order = ORDERS[package]
    assert {part_of(package, module) for module in FILES} - {None} == set(order)
    backwards = [
        (module, used)
        for module, imports in IMPORTS.items()
        for used in imports
        if (here := part_of(package, module)) and (there := part_of(package, used))
        if order.index(there) > order.index(here)
    ]
    assert not backwards


def test_a_renderer_knows_nothing_of_the_comparison():
    renderers = [module for module in FILES if module[:2] == ("postprocess", "render")]
    used = {part_of(("postprocess",), used) for module in renderers for used in IMPORTS[module]}
    assert used <= {None, "words", "stats", "render"}


def test_no_module_imports_itself_by_a_detour():
    TopologicalSorter(IMPORTS).prepare()  # raises CycleError, with the cycle


def test_no_folder_of_the_harness_is_crowded():
    for package in (module for module in FILES if module[0] in ("driver", "postprocess")):
        if package == ("postprocess", "views"):  # it is one module for each view
            continue
        files = [m for m in FILES if m[:-1] == package and FILES[m].name != "__init__.py"]
        assert len(files) <= MOST_MODULES, package


def suite_names_tested(source):
    """The lines that compare with a suite's name, match it, or look it up in a table."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Compare):
            operands = [node.left, *node.comparators]
        elif isinstance(node, ast.Dict):
            operands = node.keys
        elif isinstance(node, ast.MatchValue):
            operands = [node.value]
        elif isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "startswith":
            operands = node.args
        else:
            continue
        items = [item for operand in operands for item in getattr(operand, "elts", [operand])]
        if any(isinstance(item, ast.Constant) and item.value in NAMES for item in items):
            yield node.lineno


def test_no_module_above_the_suites_tests_a_suites_name():
    faults = 'a == "bbob"\na in ("gp", b)\na.startswith("bbob")\n{"cec2005": 1}\nrun(suite="bbob")'
    assert sorted(suite_names_tested(faults)) == [1, 2, 3, 4]
    found = [
        (module, line)
        for module, file in FILES.items()
        if module[0] != "suites"
        for line in suite_names_tested(file.read_bytes())
    ]
    assert not found
