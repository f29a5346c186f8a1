"""`bbob-arena study`."""

from argparse import ArgumentParser, Namespace

from ..postprocess.render.terminal import console, grid
from ..studies.common.registry import names


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("name", metavar="NAME", help=", ".join(names()))
    add("--quick", action="store_true", help="a rehearsal in under a minute, with no verdicts")
    add("--runs", metavar="N", help="runs of each solver on each problem (default: the study's)")
    add(
        "--images", metavar="DIR", help="for explorit: DIR/CLASS/NAME.png, DIR/CLASS/masks/NAME.png"
    )
    add("--output", metavar="DIR", help="(default: results/study-NAME)")
    add("--jobs", metavar="N", help="processes (default: all usable cores)")


def execute(args: Namespace) -> int:
    from ..studies.common.conduct import conduct  # it loads Matplotlib, which --help does not need

    outcome = conduct(
        args.name,
        size="quick" if args.quick else "full",
        runs=args.runs,
        output=args.output,
        images=args.images,
        jobs=args.jobs,
    )
    table = grid("claim", "published", "ours", "verdict", numbers_from=4)
    table.show_lines = True
    table.columns[-1].no_wrap = True
    for claim in outcome.findings.claims:
        table.add_row(claim.statement, claim.published, claim.ours, outcome.verdict(claim))
    print(f"\n{outcome.study.title}\nScale: {outcome.scale_line}\n")
    console.print(table)
    print("\nSquare brackets hold 95% confidence intervals. The page gives each verdict's rule.")
    for line in [*outcome.findings.missing, *(outcome.caveats or [f"Claims: {outcome.tally}."])]:
        print(line)
    print(f"Page: {outcome.page}")
    return int(outcome.failed > 0)
