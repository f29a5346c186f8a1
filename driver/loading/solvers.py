"""From what the user gives as solvers to code that is known to load."""

import inspect
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from ...solvers.common import registry
from ...solvers.common.adapters import ADAPTERS, Adapted
from ...solvers.common.ioh_class import as_fmin
from ...solvers.common.refusals import may_mistake_budget, no_solver, require_call, require_runnable
from ...solvers.common.solver import ADAPTER_FOR, Solver
from ...solvers.common.spec import Spec, joined, parse
from ...suites.errors import InputError, unknown
from ...suites.objective import Kind
from ...suites.registry import plain_name
from ...suites.suite import SuiteInfo
from ..files import pasteable
from . import naming
from .adapting import (
    AdaptedCode,
    Call,
    failure_on,
    require_budget_taken,
    toy,
    unwrapped,
    with_adapter,
)
from .code import (
    CALLED,
    BuiltInSolver,
    Code,
    built_in_solver,
    from_file,
    from_module,
    from_object,
    loaded,
)
from .identity.libraries import versions_for_key
from .libraries import (
    LibrarySolver,
    from_library,
    refusal_of,
    refuse_bare,
    refuse_near_miss,
    require_start,
)
from .origin import Origin, of_object, of_target
from .plugins import plugin_named, plugins, warn_of_hidden
from .programs.code import from_program
from .trying import in_worker

SolverLike = str | PathLike[str] | Callable[..., object]
Solvers = SolverLike | Iterable[SolverLike] | Mapping[str, SolverLike]


@dataclass(frozen=True)
class NamedSolver:
    """A solver with its options, under its label."""

    label: str
    spec: str  # what names it on the command line; empty for a live object
    code: Code
    options: dict[str, Any]
    call: Call = field(default_factory=Call)  # of a live object
    libraries: dict[str, str] = field(default_factory=dict)  # with their versions
    origin: Origin = field(default_factory=Origin)

    @property
    def own_code(self) -> Code:
        """Without its adapter, if it has one."""
        return self.code.inner if isinstance(self.code, AdaptedCode) else self.code

    @property
    def built_in(self) -> Solver[Any] | None:
        return loaded(self.own_code) if isinstance(self.own_code, BuiltInSolver) else None


def named_solvers(
    solvers: Solvers, dimension: int = 2, suite: SuiteInfo | None = None
) -> list[NamedSolver]:
    """The solvers, each checked as far as can be done without a trial in `dimension` of `suite`."""
    named: list[tuple[str | None, SolverLike]]
    if isinstance(solvers, Mapping):
        named = [(naming.checked(str(label)), solver) for label, solver in solvers.items()]
    elif isinstance(solvers, str | PathLike) or not isinstance(solvers, Iterable):
        named = [(None, solvers)]
    else:
        named = [(None, solver) for solver in solvers]
    if not named:
        raise InputError(f"no solver was given. Valid: {', '.join(registry.names())}.")

    found: dict[str, NamedSolver] = {}
    for label, solver in named:
        variants = _variants(solver, dimension)
        for variant in variants:
            if label and len(variants) > 1:
                raise InputError(f"the sweep {solver!r} takes its label as label=NAME in the spec.")
            name = label or variant.label
            if not label and not variant.spec:  # every lambda has the same name
                numbered = (f"{name}-{n}" if n > 1 else name for n in range(1, len(found) + 2))
                name = next(n for n in numbered if n.casefold() not in found)
            other = found.setdefault(name.casefold(), replace(variant, label=name))
            if (other.code, other.options) != (variant.code, variant.options):
                raise InputError(f"two solvers have the label {name!r}. Set one with label=NAME.")
    if suite:
        for chosen in found.values():
            _require_able(chosen, dimension, suite)
    return list(found.values())


def _require_able(solver: NamedSolver, dimension: int, suite: SuiteInfo) -> None:
    """Refuse a solver that cannot handle the suite's kind of problem, and say what would work."""
    kind, code, subject = suite.log_format.kind, solver.code, f"the solver {solver.label!r}"
    if isinstance(code, AdaptedCode):
        if ADAPTERS[code.adapter][0] is kind:
            return
        reason = f"its adapter is for {ADAPTERS[code.adapter][0].value}"
    elif kind is Kind.PLAIN and not solver.built_in:
        return
    elif isinstance(code, LibrarySolver):
        if not (reason := in_worker(subject, refusal_of, code, kind, solver.options)):
            return
    elif not (fmin := solver.built_in):
        if not (error := in_worker(subject, failure_on, code, kind, dimension, solver.options)):
            return
        reason = f"on a small problem of that kind it raised {error.rstrip('.')}"
    elif kind in fmin.kinds:
        if kind is not Kind.PLAIN:
            _start(solver.spec, fmin, solver.options, kind, dimension)
        return
    else:
        reason = f"it takes {fmin.takes}"
    raise InputError(
        f"{solver.label} cannot run on {suite.name}, which has {kind.value}: {reason}. "
        + _remedy(solver, kind)
    )


def _remedy(solver: NamedSolver, kind: Kind) -> str:
    fmin, adapter = solver.built_in, ADAPTER_FOR.get(kind)
    if fmin and Kind.PLAIN not in fmin.kinds:
        return "Use it with --suite bbob-biobj."
    if not solver.spec:
        return f"Pass bbob_arena.solvers.adapted(fmin, {adapter!r})."
    spec = re.sub(r",adapter=\w+", "", solver.spec)
    if adapter and not (fmin and kind in fmin.kinds):
        spec += f",adapter={adapter}"
    return f"This would work: --solver {pasteable(spec)}"


def _variants(solver: SolverLike, dimension: int) -> list[NamedSolver]:
    if isinstance(solver, Solver) and (name := registry.name_of(solver)):
        solver = name
    elif isinstance(solver, Adapted) and isinstance(inner := solver.fmin, Solver):
        name = registry.name_of(inner)
        solver = joined(name, {"adapter": solver.adapter}) if name else solver
    if isinstance(solver, str | PathLike):
        specs = parse(fspath(solver))
        name = plain_name(specs[0].target)
        if name in registry.names():
            warn_of_hidden("solver", name)
            variants = [_built_in(replace(spec, target=name), dimension) for spec in specs]
            return list(map(_adapted, variants, specs))
        name, code = locate(specs[0].target)
        origin = of_target(specs[0].target, code)
        option_sets = list(map(own_options, specs))
        code, libraries, defaults = _checked(specs[0].target, code, option_sets, dimension)
        origin = origin._replace(defaults=defaults)
        variants = [_adapted(_named(spec, name, code, own_options(spec)), spec) for spec in specs]
        return [replace(variant, libraries=libraries, origin=origin) for variant in variants]
    refuse_bare(solver)
    if not callable(solver):
        raise no_solver(f"{solver!r} is no solver: give a spec, or an fmin(problem, budget)")
    label = naming.derived(_name(solver))
    code, libraries, defaults = _checked(label, from_object(solver), [{}], dimension)
    origin = of_object(solver, code)._replace(defaults=defaults)
    return [NamedSolver(label, "", code, {}, unwrapped(solver), libraries, origin)]


def _named(spec: Spec, name: str, code: Code, options: dict[str, Any]) -> NamedSolver:
    label = naming.checked(spec.label) if spec.label else naming.derived(joined(name, spec.options))
    return NamedSolver(label, joined(spec.target, spec.options), code, options)


def own_options(spec: Spec) -> dict[str, Any]:
    """All but an adapter of ours. A user's solver may have an option of that name, for others."""
    return {k: v for k, v in spec.values.items() if not (k == "adapter" and v in ADAPTERS)}


def _adapted(solver: NamedSolver, spec: Spec) -> NamedSolver:
    if (adapter := spec.options.get("adapter", "")) not in ADAPTERS:
        return solver
    if (fmin := solver.built_in) and Kind.PLAIN not in fmin.kinds:
        raise InputError(f"{spec.target} takes {fmin.kinds[0].value} as they are, and no adapter.")
    return replace(solver, code=with_adapter(solver.code, adapter))


def _built_in(spec: Spec, dimension: int) -> NamedSolver:
    fmin, given = registry.built_in(spec.target), own_options(spec)
    try:
        if "adapter" in given:
            raise unknown("adapter", spec.options["adapter"], ADAPTERS)
        options = fmin.checked(given)
        changed = fmin.essential(options)
    except InputError as error:
        raise InputError(f"{spec.target}: {error}") from None
    if options:
        _start(spec.target, fmin, options, fmin.kinds[0], dimension)
    return _named(spec, spec.target, built_in_solver(spec.target), changed)


def _start(
    name: str, fmin: Solver[Any], options: dict[str, Any], kind: Kind, dimension: int
) -> None:
    """A solver refuses, as it starts, options that contradict each other or the problem's kind."""
    try:
        fmin(toy(kind, dimension, 1), 1, rng=0, **options)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def locate(target: str) -> tuple[str, Code]:
    """The default name and the code of a file, a program, a module, a library or a plugin."""
    if match := re.fullmatch(r"(.*\.py)(?::([\w.]+))?", target):
        stem, attribute = Path(match[1]).stem, match[2] or "fmin"
        code = from_file(match[1], attribute)
    elif plugin := plugin_named("solver", target):
        return target, plugin.code("fmin")
    elif optimiser := from_library(target):
        return f"{optimiser.module}.{target.partition(':')[2]}", optimiser
    elif program := from_program(target):
        return Path(target).stem, program
    elif match := re.fullmatch(r"(\w+(?:\.\w+)*):([\w.]+)|(\w+(?:\.\w+)+)", target):
        refuse_near_miss(target)
        module, attribute = match[1] or match[3], match[2] or "fmin"
        stem, code = module.rpartition(".")[2], from_module(module, attribute)
    else:
        offered = [plugin.name for plugin in plugins("solver")]
        error = unknown("solver", target, dict.fromkeys([*registry.names(), *offered]))
        raise InputError(
            f"{error} Or give your own: file.py, module:name or a program. "
            "`bbob-arena list` shows how to name a library's."
        )
    return stem if attribute == "fmin" else f"{stem}.{attribute}", code


def _name(solver: object) -> str:
    if isinstance(solver, Adapted):
        return joined(_name(solver.fmin), {"adapter": solver.adapter})
    if isinstance(solver, partial):
        plain = {k: str(v) for k, v in solver.keywords.items() if isinstance(v, int | float | str)}
        return joined(_name(solver.func), plain)
    name = getattr(solver, "__name__", type(solver).__name__).strip("<>")
    module = getattr(solver, "__module__", None) or "__main__"
    return module.rpartition(".")[2] if name == "fmin" and module != "__main__" else name


def _checked(
    name: str, code: Code, option_sets: list[dict[str, Any]], dimension: int
) -> tuple[Code, dict[str, str], dict[str, Any]]:
    """The code as it is to be called, the versions of its libraries, and its options' defaults."""
    subject = f"the solver {name!r}"
    for_ioh, doubtful, libraries, defaults = in_worker(subject, _check, code, option_sets)
    if isinstance(code, LibrarySolver):
        in_worker(subject, require_start, code, dimension, option_sets)
    if doubtful:
        in_worker(subject, require_budget_taken, code, dimension, option_sets[0])
    if for_ioh:
        code = replace(code, attribute=code.attribute + CALLED)
    return code, libraries, defaults


def _check(
    code: Code, option_sets: list[dict[str, Any]]
) -> tuple[bool, bool, dict[str, str], dict[str, Any]]:
    """In a worker: refuse what cannot run with these options.

    Is it a class for ioh, and may it take the budget for something else?
    """
    refuse_bare(given := loaded(code))
    fmin = as_fmin(given)
    require_runnable(fmin)
    _check_options(fmin, option_sets)
    libraries = versions_for_key(code.libraries)
    return fmin is not given, may_mistake_budget(fmin), libraries, _defaults(fmin)


def _defaults(fmin: Callable[..., object]) -> dict[str, Any]:
    """Those that a table can show. Other text may be a path, which a store should not hold."""
    try:
        options = list(inspect.signature(fmin).parameters.values())[2:]
    except ValueError:
        return {}
    return {
        option.name: option.default
        for option in options
        if type(option.default) in (bool, int, float)
        or (type(option.default) is str and re.fullmatch(r"[\w-]{1,30}", option.default))
    }


def _check_options(fmin: Callable[..., object], option_sets: list[dict[str, Any]]) -> None:
    try:
        signature = inspect.signature(fmin)
    except ValueError:
        return  # compiled code may not tell
    arguments = list(signature.parameters.values())
    open_ended = any(argument.kind is argument.VAR_KEYWORD for argument in arguments)
    valid = [argument.name for argument in arguments[2:] if argument.name != "rng"]
    for options in option_sets:
        for name in options:
            if name == "rng" or (name not in valid and not open_ended):
                raise unknown("option", name, valid)
        if isinstance(fmin, Solver):
            fmin.checked(options)
        require_call(fmin, signature, options)
