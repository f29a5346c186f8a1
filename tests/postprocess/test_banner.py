"""The sentences on the solver of `--against`."""

import pytest

import bbob_arena
from bbob_arena.cli import main
from reports import coco_folder, curve, experiment, prose, table

pytestmark = pytest.mark.usefixtures("no_workers")

TEN = range(1, 11)  # instances, which are enough for a clear lead


def idle(problem, budget):
    problem(problem.initial_solution)


@pytest.fixture(scope="module")
def compared(tmp_path_factory):
    """The options of a report whose rivals solve f1 and f8 after so many evaluations, or never."""
    folder = tmp_path_factory.mktemp("banner")
    output = experiment(
        folder / "out", "random-search", functions="1,8", instances=TEN, budget=50
    ).output
    times = {"fast": (2, 2), "mine": (3, 40), "even": (20, 20), "idle": (0, 0), "inert": (0, 0)}
    for label, own in times.items():
        cells = {
            (f, 2): [curve((n or 1, 0 if n else 1e3), evaluations=n or 50, instance=i) for i in TEN]
            for f, n in zip((1, 8), own, strict=True)
        }
        coco_folder(folder / label, cells, name=label)
    return {"output": output, "compare": [folder / label for label in times], "summary_only": True}


def test_it_says_where_the_solver_stands_and_against_whom(compared):
    results = bbob_arena.report(**compared, against="mine", quiet=True)
    assert (
        "mine ranks 2nd of 6 in 2-D It is clearly ahead of random-search, idle and inert, and "
        "behind fast. Against even, the order is in doubt. By kind of function, it ranks best on "
        "“separable”, and worst on “moderate”."
    ) in prose(results.report.parent)
    assert "fast ranks first in 2-D. The lead is clear" in prose(results.report.parent)
    areas = {(row.group, row.solver): row.area for row in results.ranking()}
    margin = areas["separable", "mine"] - areas["separable", "even"]
    assert margin == pytest.approx(0.48495, abs=1e-4)  # log₅₀(20 / 3)
    assert areas["moderate", "mine"] < areas["moderate", "even"]


@pytest.mark.parametrize(
    ("in_3d", "where"),
    [
        ({"mine": 2, "slow": 40}, "idle and slow in every dimension"),
        ({"mine": 2}, "idle in every dimension, and ahead of slow in 2-D"),
        ({"mine": 0, "slow": 0}, "idle and slow in 2-D"),
    ],
)
def test_a_lead_is_claimed_only_in_the_dimensions_that_show_it(tmp_path, in_3d, where):
    options = {"dimensions": "2,3", "instances": TEN, "budget": 50, "no_baseline": True}
    results = experiment(tmp_path / "out", idle, **options)
    for label, in_2d in {"mine": 2, "slow": 40}.items():
        times = {2: in_2d} | ({3: in_3d[label]} if label in in_3d else {})
        cells = {
            (1, d): [curve((n or 1, 0 if n else 1e3), evaluations=n or 50, instance=i) for i in TEN]
            for d, n in times.items()
        }
        coco_folder(tmp_path / label, cells, name=label)
    rivals = [tmp_path / "mine", tmp_path / "slow"]
    bbob_arena.report(results.output, compare=rivals, against="mine", summary_only=True, quiet=True)
    assert f"It is clearly ahead of {where}." in prose(results.output / "report")


def test_a_kind_of_function_on_which_all_fail_is_nobodys_best_or_worst(tmp_path):
    results = experiment(tmp_path / "out", idle, functions="1,8", budget=50, no_baseline=True)
    cells = {(1, 2): [curve((2, 0))], (8, 2): [curve((1, 1e9), evaluations=50)]}
    rival = coco_folder(tmp_path / "rival", cells)
    bbob_arena.report(results.output, compare=rival, summary_only=True, quiet=True)
    text = prose(results.output / "report")
    assert "idle ranks 2nd of 2 in 2-D" in text and "ranks best on" not in text


def test_where_all_share_a_zero_nobody_is_last(tmp_path):
    results = experiment(tmp_path / "out", idle, functions="1", budget=50, no_baseline=True)
    rival = coco_folder(tmp_path / "rival", {(1, 2): [curve((1, 1e9), evaluations=50)]})
    bbob_arena.report(results.output, compare=rival, summary_only=True, quiet=True)
    assert "last" not in prose(results.output / "report").partition("Ranking")[0]


def test_the_terminal_and_the_page_agree_that_a_shared_zero_is_last(compared, capsys):
    rivals = [f"--compare={folder}" for folder in compared["compare"]]
    output = compared["output"]
    assert main(["report", str(output), "--summary-only", "--against", "idle", *rivals]) == 0
    for text in capsys.readouterr().out, prose(output / "report"):
        assert "idle ranks joint last of 6 in 2-D" in text
        assert "Against inert, the order is in doubt." in text


def test_a_second_report_takes_up_the_numbers_of_the_first_and_not_its_files(compared):
    first = bbob_arena.report(**compared, quiet=True)
    file = first.report.parent / "tables" / "wins.csv"
    written = file.stat().st_mtime_ns
    again = bbob_arena.report(**compared, quiet=True)
    assert file.stat().st_mtime_ns == written
    assert (again.wins(), again.significance()) == (first.wins(), first.significance())
    file.write_text("".join(file.read_text().splitlines(keepends=True)[:-1]))
    assert bbob_arena.report(**compared, quiet=True).wins() == first.wins()


def test_the_first_lines_give_the_standing_against_both_yardsticks(tmp_path, capsys):
    output = experiment(tmp_path, "nelder-mead", dimensions="2,3,5", instances=TEN).output
    assert main(["report", str(output), "--summary-only"]) == 0
    rows = table(output / "report", "ranking")
    shares = {(row["solver"], row["dimension"]): f"{float(row['share']):.0%}" for row in rows}
    expected = (
        "By the score, nelder-mead is clearly ahead of random search and behind best 2009 (the "
        "best result on each target in COCO's 2009 workshop)."
    )
    for d in "25":
        expected += (
            f" In {d}-D it reached {shares['nelder-mead', d]} of the targets, against "
            f"{shares['random-search', d]} for random search and 100% for best 2009."
        )
    assert expected in capsys.readouterr().out.strip().splitlines()[:2]
    assert expected in prose(output / "report").partition("Ranking")[0]


def test_a_solver_may_be_ahead_of_best_2009_in_one_dimension_alone(tmp_path):
    results = experiment(tmp_path / "out", "random-search", dimensions="2,3", budget=50)
    cells = {(1, 2): [curve((2, 0))], (1, 3): [curve((50, 0))]}
    rival = coco_folder(tmp_path / "mine", cells)
    bbob_arena.report(results.output, compare=rival, against="mine", summary_only=True, quiet=True)
    assert (
        "By the score, mine is ahead of random search (though not clearly) in 2-D; behind random "
        "search (though not clearly) in 3-D; ahead of best 2009 in 2-D; behind best 2009 in 3-D"
    ) in prose(results.output / "report")


def crashing(problem, budget):
    problem(problem.initial_solution)
    if problem.id_instance > 1:
        raise ValueError("no luck")


def test_failed_trials_of_a_compared_folder_unsettle_a_lead_as_our_own_do(tmp_path):
    options = {"instances": TEN, "no_baseline": True}
    rival = experiment(tmp_path / "rival", crashing, **options).output
    apart = experiment(tmp_path / "apart", "nelder-mead", **options).output
    both = experiment(tmp_path / "both", ["nelder-mead", crashing], **options).output
    for output, compare in (apart, [rival]), (both, []):
        bbob_arena.report(output, compare=compare, summary_only=True, quiet=True)
        assert "the lead may rest on others' failed trials" in prose(output / "report")
