"""Who leads the ranking, and how sure that is, in sentences."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...comparison.finals import final_errors
from ...comparison.lineup import Lineup
from ...comparison.scores import (
    Certainty,
    Comparison,
    certainty,
    main_comparisons,
    might_have_caught_up,
)
from ...comparison.values import Optimum, optima, outcomes
from ...words import counted, digits, paragraph, series, significant
from ..wording import trial_noun
from .places import located, only_in, where

Firsts = dict[str, list[Comparison]]  # by label, those in which it is first by some measure


def on_leaders(lineup: Lineup, comparisons: list[Comparison]) -> tuple[str, str]:
    """A headline, and the sentences that qualify it."""
    if obstacle := _obstacle(lineup, comparisons):
        return obstacle
    contests = [c for c in comparisons if c.ranked[1:]]
    if not contests:
        return _alone(lineup, comparisons), "No other solver has a score to rank it against."
    ties = [c for c in contests if c.ranked[1].rank == 1]
    decided = [c for c in contests if c.ranked[1].rank != 1]
    if not decided:
        tied = [score.solver for score in ties[0].ranked if score.rank == 1]
        who = series(tied) if lineup.overall else "The leaders"
        return "The first place is a tie", f"{who} score alike{only_in(ties)}."

    firsts: Firsts = defaultdict(list)
    for comparison in decided:
        firsts[comparison.ranked[0].solver].append(comparison)
    (label, led), *rest = sorted(firsts.items(), key=lambda item: -len(item[1]))
    headline, sentences = f"{label} ranks first {where(lineup, led)}", []
    if len(led) == len(comparisons) > 2:
        headline = f"{label} ranks first in all {len(led)} dimensions"
    elif len(rest) == 1:
        headline += f", {_who_where(dict(rest))}"
    elif rest:
        headline = "No solver ranks first in every dimension"
        sentences.append(f"The leaders are {_who_where(firsts)}.")
    sentences += _on_certainty(lineup, decided, everywhere=len(comparisons))
    sentences.append(_on_other_measures(lineup, decided))
    if lineup.overall:
        sentences += _on_own_runs(lineup, label)
    sentences.append(located(ties, "the first place is a tie"))
    if less := {s.solver: None for c in comparisons for s in c.ranked if s.ran_less}:
        sentences.append(f"{series(less)} had a smaller budget than the ranking counts.")
    return headline, paragraph(*sentences)


def on_quoted(lineup: Lineup) -> str:
    """What qualifies a headline if there are rivals that have no score."""
    if not (count := sum(bool(rival.quoted) for rival in lineup.quoted)):
        return ""
    said, leaders = f"The data of {counted(count, 'quoted rival')} allow no score.", []
    for comparison in main_comparisons(lineup):
        finals = comparison.mean_ranks
        if finals and any(rival.label in finals.ranks for rival in lineup.quoted):
            best = finals.rows[0].mean_rank
            first = series(row.solver for row in finals.rows if row.mean_rank == best)
            leaders.append(first + only_in([comparison]))
    if leaders:
        said += f" By final results, the best mean rank is that of {'; '.join(leaders)}."
    return said


def _obstacle(lineup: Lineup, comparisons: list[Comparison]) -> tuple[str, str] | None:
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
    if not any(score.share_at_own_budget for c in comparisons for score in c.ranked):
        see = "The fixed-budget view shows how close each solver came."
        if lineup.overall:
            see = "The table of problems shows how far each solver came."
        rule = "Targets that the initial solution reaches do not count."
        return "No solver reached any target", f"{rule} {see}"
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
    said = (
        f"{first.solver} reached {first.share:.1%} of the targets {where(lineup, comparisons[:1])}"
    )
    if comparisons[1:] and last.solver == first.solver:
        said += f", and {last.share:.1%} {where(lineup, comparisons[-1:])}"
    return said


def _on_certainty(lineup: Lineup, decided: list[Comparison], everywhere: int) -> Iterator[str]:
    found: dict[Certainty, list[Comparison]] = defaultdict(list)
    for comparison in decided:
        leader, *rivals = comparison.ranked
        found[certainty(leader, rivals)].append(comparison)
    if clear := found[Certainty.CLEAR]:
        throughout = " throughout" if len(clear) == everywhere > 1 else only_in(clear)
        yield f"The lead is clear{throughout}: no other solver's 95% interval reaches it."
    if troubled := found[Certainty.TROUBLED]:
        what = _troubles(troubled[0]) if lineup.overall else "others' failed trials"
        yield located(troubled, f"the lead may rest on {what}")
    for comparison in found[Certainty.OUTDATED]:
        old = series(score.solver for score in comparison.ranked[1:] if score.outdated)
        yield located(
            [comparison],
            f"the lead may rest on runs of {old} from an earlier release, which count only at "
            "their last evaluation",
        )
    overlap = "the intervals overlap, so the lead may be chance"
    if len(found[Certainty.CLOSE]) == everywhere > 2:
        yield f"Throughout, {overlap}."
    else:
        yield located(found[Certainty.CLOSE], overlap)
    too_few = f"there are too few {trial_noun(lineup)}s to rule out chance"
    yield located(found[Certainty.UNTESTED], too_few)


def _troubles(comparison: Comparison) -> str:
    rivals = might_have_caught_up(comparison.ranked[0], comparison.ranked[1:])
    causes = dict.fromkeys(trouble.value for rival in rivals for trouble in rival.troubles)
    return f"the {series(causes)} of {series(rival.solver for rival in rivals)}"


def _on_other_measures(lineup: Lineup, decided: list[Comparison]) -> str:
    by_targets: Firsts = defaultdict(list)
    by_finals: Firsts = defaultdict(list)
    for comparison in decided:
        leader = comparison.ranked[0]
        finisher = max(comparison.ranked, key=lambda score: score.share)
        if finisher.solver != leader.solver:
            by_targets[finisher.solver].append(comparison)
        if (finals := comparison.mean_ranks) and not lineup.quoted:
            own, best = finals.of(leader.solver), finals.rows[0]
            if own and best.mean_rank < own.mean_rank:
                by_finals[best.solver].append(comparison)
    ignored = []
    if by_targets:
        ignored.append(f"speed (most targets: {_who_where(by_targets)})")
    if by_finals:
        ignored.append(f"speed and margins (mean rank of final results: {_who_where(by_finals)})")
    return (
        f"The leader differs by a measure that ignores {', or '.join(ignored)}." if ignored else ""
    )


def _on_own_runs(lineup: Lineup, leader: str) -> Iterator[str]:
    if failed := sum(row.failed for row in outcomes(lineup) if row.solver == leader):
        yield f"Of the runs of {leader}, {failed:,} crashed or timed out."
    if any(row.infeasible for row in final_errors(lineup) if row.solver == leader):
        yield f"Not every run of {leader} gave a feasible point."


def _who_where(firsts: Firsts) -> str:
    return ", ".join(label + only_in(comparisons) for label, comparisons in firsts.items())
