"""A solver and a suite whose neighbours have the same names."""

from dataclasses import replace

from ....suites.errors import InputError
from ..adapting import AdaptedCode, with_adapter
from ..code import Code, Shipped
from ..identity.sources import Sources


def beside(suite: Code, solver: Code) -> Code:
    """The solver's code as it runs on this suite, unless the two cannot share a process.

    Earlier releases gave the suite the solver's module of a shared name. The digest then differs
    from theirs, so that those trials run again.
    """
    if isinstance(solver, AdaptedCode):
        return with_adapter(beside(suite, solver.inner), solver.adapter)
    if not isinstance(suite, Shipped) or not isinstance(solver, Shipped):
        return solver
    mine, theirs = _compiled(solver.sources), _compiled(suite.sources)
    for name in sorted(mine.keys() & theirs.keys()):
        if mine[name] != theirs[name]:
            raise InputError(
                f"{solver.module} and the suite {suite.module} import two compiled modules that "
                f"are both called {name}, which one process cannot keep apart: {mine[name]} and "
                f"{theirs[name]}. Build one of them under another name."
            )
    texts, others = solver.sources.texts, suite.sources.texts
    files = (texts.keys() & others.keys()) - {suite.module}
    if any(_unix(texts[file]) != _unix(others[file]) for file in files):
        return replace(solver, digest=f"apart {solver.digest}")
    return solver


def _compiled(sources: Sources) -> dict[str, str]:
    """The file of each compiled module, by its dotted name."""
    found = {}
    for file in sources.others:
        if file.suffix != ".py" and file.is_relative_to(sources.root):
            *folders, name = file.relative_to(sources.root).parts
            found[".".join([*folders, name.partition(".")[0]])] = str(file.resolve())
    return found


def _unix(text: bytes) -> bytes:
    return text.replace(b"\r\n", b"\n")
