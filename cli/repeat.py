"""`bbob-arena repeat`."""

from argparse import ArgumentParser, Namespace

from ..driver.files import path_of
from ..papers.bundle.repeat import Repetition, rebuild_tables, repeat_trials
from ..postprocess.words import counted

DIFFERENT, INCOMPLETE = 1, 3
EXAMPLES = 3  # of a label's differing trials


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "what",
        choices=("tables", "trials"),
        help="tables: rebuild them from the stores. trials: run the bundle's code, and compare",
    )
    add("folder", metavar="DIR", nargs="?", default=".", help="the unpacked bundle (default: .)")
    add("--jobs", metavar="N", help="processes (default: all usable cores)")
    add("--download", action="store_true", help="fetch the rivals that are in COCO's archive")


def execute(args: Namespace) -> int:
    folder = path_of(args.folder)
    if args.what == "tables":
        for page in rebuild_tables(folder, args.jobs, args.download):
            print(f"Rebuilt {page}, and the tables in {page.with_name('tables')}")
        return 0
    repetitions = repeat_trials(folder, args.jobs, args.download)
    for repetition in repetitions:
        _show(repetition)
    if any(repetition.differs for repetition in repetitions):
        print("The results are NOT equal.")
        return DIFFERENT
    if left := sum(len(repetition.stored_only) for repetition in repetitions):
        print(f"Nothing that ran again differs, but {counted(left, 'solver')} could not be run.")
        return INCOMPLETE
    print("The results are equal.")
    return 0


def _show(repetition: Repetition) -> None:
    print(f"{repetition.name}:")
    for label, (trials, differing) in repetition.outcomes.items():
        print(f"  {label}: {trials - len(differing):,} of {counted(trials, 'trial')} equal")
        for id, what in list(differing.items())[:EXAMPLES]:
            print(f"    {id}: {what}")
    for label, reason in repetition.stored_only.items():
        print(f"  {label}: NOT run again, since {reason}")
    if tables := repetition.tables:
        others = [name for name, equal in tables.items() if not equal]
        which = f"; not {', '.join(others)}" if others else ""
        print(f"  tables: {len(tables) - len(others)} of {len(tables)} equal{which}")
    else:
        print("  tables: not compared, since the two folders do not hold the same trials")
    for cause in repetition.causes if repetition.differs else ():
        print(f"  A possible cause: {cause}")
