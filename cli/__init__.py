"""The command line. Each command is a module with `configure(parser)` and `execute(args)`."""

import sys

# All other imports wait for `main`, where Ctrl-C gives no traceback.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

COMMANDS = {
    "run": "run solvers on a suite, and build the report",
    "report": "build the report of an output folder",
    "status": "show what is done, missing and failed",
    "merge": "join the output folders of shards",
    "remove": "take labels out of an experiment, and keep their trials in the store",
    "rename": "give a label another name",
    "export": "write one solver's data for COCO's archive or a CEC competition",
    "bundle": "pack what a paper's readers need to repeat it",
    "repeat": "rebuild a bundle's tables, or run its trials again and compare them",
    "leaderboard": "rank among the algorithms in COCO's archive",
    "list": "show the solvers, their options, and the suites",
    "clients": "print the folder of the clients and examples for C, C++, MATLAB and R",
    "check": "audit a solver",
    "complexity": "time a solver as the CEC competitions ask: T0, T1 and T2",
    "gate": "save a solver's scores, or fail if it has become worse than them",
    "tune": "search a solver's options, on instances that no default run reports",
    "study": "rerun a paper's own experiment",
    "replay": "repeat one trial in this process, for a debugger",
}
RESUMING = ("run", "tune", "study", "report")
INTERRUPTED = 130


def main(arguments: "Sequence[str] | None" = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    try:
        from .signals import Signals

        with Signals(last=arguments is None) as signals:
            with signals.deferred():
                from .dispatch import dispatch
            return dispatch(words, COMMANDS, signals)
    except KeyboardInterrupt:
        said = "Interrupted."
        if words and words[0] in RESUMING:
            said += " Finished trials are kept; the same command resumes."
        print(said, file=sys.stderr)
        return INTERRUPTED
