"""One-line hints about a plan: what the user would want to know before trusting or waiting."""

from collections.abc import Iterator

from .plan import Job, Plan

FAR_BELOW = 0.5  # of the paper's budget
LONG_RUN = 10**8  # evaluations: some minutes of cocoex
IN_BATCHES = ("eamd", "pso", "coso", "ea", "random-search")  # and light, so cocoex sets their pace


def on_budgets(plan: Plan) -> Iterator[str]:
    """One line for all solvers that had far less than in their papers."""
    short = {}
    for entry in plan.entries:
        if paper := plan.entrants[entry.label].paper_budget:
            share, dimension = min((entry.budgets[d] / paper(d), d) for d in plan.block.dimensions)
            if share < FAR_BELOW:
                short[entry.label] = (share, dimension, entry.budgets[dimension], paper(dimension))
    if short:
        label = min(short, key=short.__getitem__)
        _, dimension, ours, theirs = short[label]
        others = f" (and {len(short) - 1} more fell short too)" if len(short) > 1 else ""
        yield (
            f"{label} had {ours:,} evaluations in {dimension}-D, where its paper gave it "
            f"{theirs:,}{others}. For the paper's budget, use --budget paper."
        )


def on_engine(plan: Plan, jobs: list[Job]) -> Iterator[str]:
    if "fast" not in plan.suite.engines or plan.entries[0].setup.engine == "fast":
        return
    gaining = {e.label for e in plan.entries if e.spec.partition(",")[0] in IN_BATCHES}
    if (
        all(job.entry.baseline for job in jobs if job.entry.label in gaining)
        and len(plan.entries) > 1
    ):
        return
    if sum(job.budget for job in jobs if job.entry.label in gaining) >= LONG_RUN:
        yield "This is a long run, and --engine fast would make it several times as quick."
