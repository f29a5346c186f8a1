"""Who leads by the score, and how sure that is, in sentences."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import ceil

from ...comparison.certainty import Certainty
from ...comparison.finals import final_errors
from ...comparison.lineup import Lineup
from ...comparison.scores import Comparison, Score, level_of
from ...comparison.values import Optimum, optima, outcomes
from ...stats.significance import pairs_needed
from ...words import counted, digits, paragraph, series, significant
from ..families import called
from ..wording import function_noun, trial_noun
from .places import located, only_in, where

Firsts = dict[str, list[Comparison]]  # by label, those in which it is first by some measure


def on_leaders(lineup: Lineup, comparisons: list[Comparison]) -> tuple[str, str]:
    """A headline, and the sentences that qualify it."""
    if not any(score.share_at_own_budget for c in comparisons for score in c.ranked):
        see = "The fixed-budget view shows how close each solver came."
        if lineup.overall:
            see = "The table of problems shows how far each solver came."
        rule = "Targets that the initial solution reaches do not count."
        return "No solver reached any target", f"{rule} {see}"
    contests = [c for c in comparisons if c.ranked[1:]]
    if not contests:
        return _alone(lineup, comparisons), "No other solver has a score to rank it against."
    ties = [c for c in contests if c.ranked[1].rank == 1]
    decided = [c for c in contests if c.ranked[1].rank != 1]
    if not decided:
        tied = [score.solver for score in ties[0].ranked if score.rank == 1]
        who = called(lineup, *tied) if lineup.overall else "The leaders"
        return "The first place is a tie", f"{who} score alike{only_in(ties)}."

    label, headline, sentences = _on_first_places(lineup, comparisons, decided)
    sentences += _on_certainty(lineup, decided, everywhere=len(comparisons))
    sentences.append(_on_other_measures(lineup, decided))
    if lineup.overall:
        sentences += _on_own_runs(lineup, label)
    sentences.append(located(ties, "the first place is a tie"))
    return headline, paragraph(*sentences)


def on_aocc(lineup: Lineup, comparisons: list[Comparison]) -> tuple[str, str]:
    """The same for comparisons `by_aocc`, which have no tests."""
    contests = [c for c in comparisons if c.ranked[1:]]
    if not contests:
        alone = comparisons[0].ranked[0]
        name = called(lineup, alone.solver)
        headline = f"{name} has {alone.area:.3f} {where(lineup, comparisons[:1])}"
        return headline, "No other solver has an AOCC to rank it against."
    ties = [c for c in contests if c.ranked[1].rank == 1]
    decided = [c for c in contests if c.ranked[1].rank != 1]
    if not decided:
        return "The first place is a tie", f"The leaders have the same AOCC{only_in(ties)}."
    _, headline, sentences = _on_first_places(lineup, comparisons, decided)
    untested = "No lead in AOCC is tested, so any may be chance."
    return headline, paragraph(*sentences, located(ties, "the first place is a tie"), untested)


def _on_first_places(
    lineup: Lineup, comparisons: list[Comparison], decided: list[Comparison]
) -> tuple[str, str, list[str]]:
    """The solver that is first most often, a headline, and what that has no room for."""
    firsts: Firsts = defaultdict(list)
    for comparison in decided:
        firsts[comparison.ranked[0].solver].append(comparison)
    (label, led), *rest = sorted(firsts.items(), key=lambda item: -len(item[1]))
    name = called(lineup, label)
    headline, sentences = f"{name} ranks first {where(lineup, led)}", []
    if len(led) == len(comparisons) > 2:
        headline = f"{name} ranks first in all {len(led)} dimensions"
    elif len(rest) == 1:
        headline += f", {_who_where(lineup, dict(rest))}"
    elif rest:
        headline = "No solver ranks first in every dimension"
        sentences.append(f"The leaders are {_who_where(lineup, firsts)}.")
    return label, headline, sentences


def on_obstacle(lineup: Lineup, comparisons: list[Comparison]) -> tuple[str, str] | None:
    """Why no leader can be named at all."""
    if not comparisons:
        return "No trial has finished yet", "Run the command again to resume the experiment."
    if refuted := [row for row in optima(lineup).values() if row.refuted]:
        return _refutation(refuted)
    ran = [row for row in outcomes(lineup) if lineup.by_label[row.solver].has_runtimes]
    if ran and not any(row.feasible for row in ran):
        if all(row.failed == row.runs for row in ran):
            return "Every run failed", "There is nothing to rank."
        return "No solver found a feasible point", "There is nothing to rank."
    return None


def _refutation(refuted: Sequence[Optimum]) -> tuple[str, str]:
    found = []
    for row in refuted:
        n = digits([row.stated, row.optimum])
        value, stated = significant(row.optimum, n), significant(row.stated, n)
        found.append(f"{row.problem} has the value {value}, beyond the stated {stated}.")
    return f"The stated optimum of {series(row.problem for row in refuted)} is wrong", (
        f"{' '.join(found)} A run may stop once it reaches the stated optimum, so the scores "
        "show no lead. Correct the optimum or leave it out, and run again."
    )


def _alone(lineup: Lineup, comparisons: list[Comparison]) -> str:
    first, last = comparisons[0].ranked[0], comparisons[-1].ranked[0]
    name = called(lineup, first.solver)
    said = f"{name} reached {first.share:.1%} of the targets {where(lineup, comparisons[:1])}"
    if comparisons[1:] and last.solver == first.solver:
        said += f", and {last.share:.1%} {where(lineup, comparisons[-1:])}"
    return said


def _on_certainty(lineup: Lineup, decided: list[Comparison], everywhere: int) -> Iterator[str]:
    found: dict[Certainty, list[Comparison]] = defaultdict(list)
    for comparison in decided:
        found[min(pair.certainty for pair in comparison.leaders_pairs)].append(comparison)

    def said(certainty: Certainty, clause: str) -> str:
        if len(found[certainty]) == everywhere > 2:
            return f"Throughout, {clause}."
        return located(found[certainty], clause)

    if clear := found[Certainty.CLEAR]:
        throughout = " throughout" if len(clear) == everywhere > 1 else only_in(clear)
        yield f"The lead is clear{throughout}."
    if troubled := found[Certainty.TROUBLED]:
        what = _troubles(lineup, troubled[0]) if lineup.overall else "others' failed trials"
        yield said(Certainty.TROUBLED, f"the lead may rest on {what}")
    for comparison in found[Certainty.OUTDATED]:
        old = called(lineup, *(score.solver for score in _losers(comparison, Certainty.OUTDATED)))
        yield located(
            [comparison],
            f"the lead may rest on runs of {old} from an earlier release, which count only at "
            "their last evaluation",
        )
    yield said(Certainty.CLOSE, "the lead may be chance")
    if untested := found[Certainty.UNTESTED]:
        yield said(Certainty.UNTESTED, _too_few(lineup, untested))


def _too_few(lineup: Lineup, comparisons: list[Comparison]) -> str:
    pairs, trials = pairs_needed(level_of(lineup)), f"{trial_noun(lineup)}s"
    untested = (
        p for c in comparisons for p in c.leaders_pairs if p.certainty is Certainty.UNTESTED
    )
    involved = {label for pair in untested for label in (pair.winner, pair.loser)}
    repeaters = {label for cell in lineup.cells for label in lineup.repeaters(cell)}
    if not lineup.suite.instances_differ and (alike := sorted(involved & repeaters)):
        return (
            f"the identical {trials} of {called(lineup, *alike)} count as one, so it takes "
            f"at least {counted(pairs, function_noun(lineup))} to rule out chance"
        )
    needed = ceil(pairs / min(comparison.problems for comparison in comparisons))
    noun = "instance" if lineup.suite.instances_differ else trial_noun(lineup)
    return (
        f"there are too few {trials} to rule out chance: that takes at least "
        f"{counted(needed, noun)} on each {function_noun(lineup)}"
    )


def _losers(comparison: Comparison, certainty: Certainty) -> list[Score]:
    labels = [pair.loser for pair in comparison.leaders_pairs if pair.certainty is certainty]
    return [score for score in comparison.ranked if score.solver in labels]


def _troubles(lineup: Lineup, comparison: Comparison) -> str:
    rivals = _losers(comparison, Certainty.TROUBLED)
    causes = dict.fromkeys(trouble.value for rival in rivals for trouble in rival.troubles)
    return f"the {series(causes)} of {called(lineup, *(rival.solver for rival in rivals))}"


def _on_other_measures(lineup: Lineup, decided: list[Comparison]) -> str:
    by_targets: Firsts = defaultdict(list)
    by_finals: Firsts = defaultdict(list)
    for comparison in decided:
        leader = comparison.ranked[0]
        finisher = max(comparison.ranked, key=lambda score: score.share)
        if finisher.solver != leader.solver:
            by_targets[finisher.solver].append(comparison)
        if (finals := comparison.mean_ranks) and not lineup.by_finals:
            own, best = finals.of(leader.solver), finals.rows[0]
            if own and best.mean_rank < own.mean_rank:
                by_finals[best.solver].append(comparison)
    ignored = []
    if by_targets:
        ignored.append(f"speed (most targets: {_who_where(lineup, by_targets)})")
    if by_finals:
        who = _who_where(lineup, by_finals)
        ignored.append(f"speed and margins (mean rank of final results: {who})")
    return (
        f"The leader differs by a measure that ignores {', or '.join(ignored)}." if ignored else ""
    )


def _on_own_runs(lineup: Lineup, leader: str) -> Iterator[str]:
    if failed := sum(row.failed for row in outcomes(lineup) if row.solver == leader):
        yield f"Of the runs of {called(lineup, leader)}, {failed:,} crashed or timed out."
    if any(row.infeasible for row in final_errors(lineup) if row.solver == leader):
        yield f"Not every run of {called(lineup, leader)} gave a feasible point."


def _who_where(lineup: Lineup, firsts: Firsts) -> str:
    return ", ".join(called(lineup, label) + only_in(own) for label, own in firsts.items())
