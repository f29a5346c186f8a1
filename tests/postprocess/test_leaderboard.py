"""The leaderboard's numbers, its command, and its part of the report."""

import shutil
from dataclasses import replace
from math import inf, log

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bbob_arena
from bbob_arena.cli import main
from bbob_arena.postprocess.leaderboard.build import board_of
from bbob_arena.postprocess.leaderboard.cache import cache_file
from bbob_arena.postprocess.leaderboard.ranking import area
from bbob_arena.postprocess.leaderboard.sources import MIRROR, copied
from bbob_arena.postprocess.leaderboard.wording import headline
from bbob_arena.postprocess.views.leaderboard import page, write_leaderboard
from bbob_arena.postprocess.words import ordinal
from bbob_arena.suites.cache_folder import FOLDER
from published import SPENT, served, site
from reports import curve, experiment, lined_up, prose, table

HOSTILE = "=</script><img src=x onerror=alert(1)>&_%"
ODD = {
    "ORIGIN starter": lambda f, d: [1 if f == 20 else 500] + [inf] * 6,
    "PART timer": lambda f, d: f == 1 and [5] * 7,
    "NOTHING at all": [inf] * 7,
    HOSTILE: [30] * 7,
}


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    return site(tmp_path_factory.mktemp("site"), ODD)


@pytest.fixture(scope="module")
def archive(copy):
    return copied("bbob", copy)


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER, str(tmp_path / "cache"))


@pytest.fixture
def ranked(archive):
    """The board of solvers whose trials reach every target at the given times, or never."""

    def board(times, functions=(1, 8), d=2, budget=1000, rank_budget=None):
        solvers = {}
        for label, runtimes in times.items():
            trials = [
                curve((t, 1e-9) if t else (1, 50), evaluations=t or budget, instance=i)
                for i, t in enumerate(runtimes, 1)
            ]
            solvers[label] = {(f, d): trials for f in functions}
        return board_of(lined_up(solvers, {d: budget}, {d: int(rank_budget or budget)}), archive)

    return board


def by_name(board):
    return {place.solver: place for place in board.places}


def limits(board):
    return {limit.fact: limit.advice for limit in board.limits}


def test_area_and_rank_by_hand(ranked):
    board = ranked({"a": [50] * 15, "b": [45] * 15, "late": [100, None] * 8}, budget=2000)
    places = by_name(board)
    assert places["a"].area == pytest.approx(1 - log(50) / log(2000), abs=1e-6)
    assert places["ALG3 author noiseless"].area == pytest.approx(1 - log(60) / log(2000), abs=1e-6)
    assert places["late"].area == 0  # its ERT is 2100
    # 20, 30 and 40 are ahead of both, and neither pushes the other or the archive down.
    assert [places[name].rank for name in ("a", "b", "ALG3 author noiseless")] == [4, 4, 4]
    assert headline(places["a"]) == (
        "a is 4th of 18 by ERT score in 2-D at 2,000 evaluations, on only 2 of the 3 functions",
        "Its whole 95% interval has that rank. By the share of targets with an ERT within the "
        "budget, 100%, it is joint 1st. With your other solvers counted, it is 5th by ERT score "
        "and 1st "
        "by share.",
    )
    assert places["best 2009"].rank is None
    assert "PART timer" not in places and "not ranked: 1 in 2-D" in board.limits[0].advice
    assert "Few trials." not in limits(board)


def test_ties_share_the_better_rank(ranked):
    places = by_name(ranked({"twin": [40] * 2, "idle": [None] * 2}))
    assert places["twin"][5:8] == (3, 18, 1) and places["ALG2 author noiseless"].rank == 3
    assert headline(places["idle"])[0].startswith("idle is joint last of 18")


@pytest.mark.parametrize(
    ("label", "runtime", "twin"),
    [
        ("renamed", 40, "ALG2 author"),
        ("ALG2_author", 41, None),
        ("NOTHING_at_all", None, "NOTHING at all"),
        ("idle", None, None),  # to have reached nothing does not make it that data set
    ],
)
def test_compared_data_that_the_archive_has_count_once(archive, label, runtime, twin):
    def trials(time):
        return {(1, 2): [curve((time, 1e-9) if time else (1, 50), evaluations=time or 1000)]}

    lineup = lined_up({"mine": trials(50), label: trials(runtime)}, {2: 1000})
    mine, rival = lineup.solvers
    board = board_of(replace(lineup, solvers=[mine, replace(rival, origin="data")]), archive)
    places = by_name(board)
    assert (label in places) == (twin is None)
    assert board.contests[0].size == len(archive.data_sets) + (1 if twin else 2)
    assert (places["mine"].rank, places["mine"].of) == (5, len(archive.data_sets) + 1)
    assert (f"{label} as {twin}." in limits(board).get("Counted once.", "")) == bool(twin)


def test_a_data_set_needs_only_the_experiments_functions(ranked):
    board = ranked({"a": [50]}, functions=[1])
    assert by_name(board)["PART timer"].rank == 1
    assert "f1 in 2-D" in limits(board)["Some functions only."]
    assert "as few as 1" in limits(board)["Few trials."]
    assert headline(by_name(board)["a"])[1].startswith("There are too few trials for an inter")


def test_the_interval_is_seeded_and_gives_the_ranks(ranked):
    times = {"a": [10, 20, 40, 80, 300]}
    place = by_name(ranked(times))["a"]
    assert place == by_name(ranked(times))["a"]
    assert place.area_low < place.area < place.area_high
    areas = [p.area for p in ranked(times).places if p.source == "archive"]
    assert place.rank_best == 1 + sum(a > place.area_high for a in areas) < place.rank
    assert place.rank_worst == 1 + sum(a > place.area_low for a in areas) > place.rank


def test_targets_count_where_the_reference_has_no_ert(ranked):
    places = by_name(ranked({"a": [20]}, functions=[20], d=40))
    assert places["a"].area == places["ALG1 author noiseless"].area
    assert places["a"].area == pytest.approx(1 - log(20) / log(1000), abs=1e-6)


def test_budgets_and_starts_are_read_off_the_tables(ranked):
    board = ranked({"a": [1], "b": [9]}, functions=[1, 20], rank_budget="100000")
    assert {p.solver for p in board.places if p.starts_at_origin} == {"a", "ORIGIN starter"}
    assert {p.solver: p.own_budget for p in board.places if p.ran_less} == {
        **dict.fromkeys(["ORIGIN starter", "NOTHING at all"], SPENT),
        **dict.fromkeys("ab", 1000),
    }
    assert "2 in 2-D" in limits(board)["Smaller budgets."]


def test_records_groups_and_likeness(ranked):
    (contest,) = ranked({"fast": [10] * 15, "slow": [62] * 15}).contests
    fast, slow = contest.profiles
    holders = {contest.places[record.holder].solver for record in contest.records}
    assert holders == {"ALG1 author noiseless"}
    assert len(fast.broken) == len(contest.records) == 2 * 8 and not slow.broken
    place, factor = slow.alike[0]
    assert (contest.places[place].solver, factor) == ("ALG3 author noiseless", round(62 / 60, 2))
    assert contest.groups == ["All functions", "non-separable, f8", "separable", "moderate"]
    assert slow.ranks[contest.budgets.index(1000)] == 5 and slow.function_ranks == [5, 5]


def test_no_record_without_the_archives_number_of_trials(ranked):
    (contest,) = ranked({"enough": [10] * 15, "few": [9] * 14}).contests
    few, enough = contest.profiles
    assert (few.broken, few.too_few, enough.too_few) == ([], [1, 8], [])
    assert len(enough.broken) == 2 * 8


def test_latex_ranks_all_rows_together_and_the_page_each_solver_alone(ranked, tmp_path):
    board = ranked({"a": [5] * 15, "b": [10] * 15}, functions=(1, 8, 20))
    assert [p.position for p in board.places if p.position][:4] == [1, 2, 3, 4]
    assert not any(place.caveat for place in board.places)
    write_leaderboard(board, tmp_path)
    assert r"\textbf{2}" in (tmp_path / "leaderboard.tex").read_text()
    assert [own[2][0] for own in page(board, "a")["ranks"].values()] == ["1st of 18"] * 2


def test_the_rank_by_share_is_not_that_by_area(ranked):
    places = by_name(ranked({"a": [50] * 15}, rank_budget="550"))
    origin = places["ORIGIN starter"]  # one of seven targets, after 500 evaluations
    assert origin.share == pytest.approx(1 / 7, abs=1e-6)
    assert (origin.share_rank, origin.share_position, origin.share_tied) == (16, 17, 0)
    assert (places["a"].rank, places["a"].share_rank, places["a"].share_tied) == (4, 1, 15)


def test_a_dimension_that_the_tables_lack(ranked):
    assert ranked({"a": [50]}, d=3).warning.startswith("No archived data set")


@given(st.lists(st.floats(1, 1e9) | st.just(inf), min_size=1), st.integers(1, 10**9))
def test_an_area_grows_with_speed_and_budget(erts, budget):
    erts = np.array([erts])
    assert 0 <= area(2 * erts, budget) <= area(erts, budget) <= area(erts, 2 * budget) <= 1


def test_ordinals():
    expected = ["1st", "2nd", "3rd", "4th", "11th", "112th", "213th", "221st"]
    assert [ordinal(int(text[:-2])) for text in expected] == expected


@pytest.fixture(scope="module")
def output(tmp_path_factory):
    folder = tmp_path_factory.mktemp("out")
    return experiment(folder, "nelder-mead", functions="1,8", instances="1-3").output


def test_from_the_hint_to_every_report(output, copy, capsys, monkeypatch):
    folder, hint = output / "report", f"bbob-arena leaderboard {output}"

    def said(*arguments):
        assert main([arguments[0], str(output), *arguments[1:]]) == 0
        return capsys.readouterr().out

    with served(copy) as (address, asked):
        monkeypatch.setenv(MIRROR, address)
        assert hint in said("report", "--summary-only") and hint in prose(folder)
        assert not asked and not list(folder.glob("tables/leaderboard*"))
        assert "of 18 by ERT score in 2-D at 200 evaluations" in said(
            "leaderboard", "--rank-budget", "100D"
        )
        asked.clear()
        assert "of 18 by ERT score in 2-D at 300 evaluations" in said("report", "--summary-only")
        assert "of 18 by ERT score in 2-D at 300 evaluations" in prose(
            folder
        ) and hint not in prose(folder)
        places = bbob_arena.leaderboard(output)
        assert not asked

    rows = table(folder, "leaderboard")
    assert [float(row["area"]) for row in rows] == [place.area for place in places]
    assert f"'{HOSTILE}" in [row["solver"] for row in rows]
    assert r"\&\_\%" in (folder / "tables/leaderboard.tex").read_text()
    erts = [r for r in table(folder, "ert") if r["solver"] == "nelder-mead"]
    credits = [1 - log(float(r["ert"])) / log(300) for r in erts if float(r["target"]) > 1e-8]
    ours = next(place for place in places if place.solver == "nelder-mead")
    assert ours.area == pytest.approx(np.maximum(credits, 0).mean(), abs=1e-6)

    cache_file("bbob").write_bytes(b"rubbish")
    assert "are damaged" in said("report", "--summary-only")
    assert not list(folder.glob("tables/leaderboard*"))


def test_a_subsets_caveat_goes_with_the_rank(output, copy, capsys):
    caveat = "on only 2 of the 3 functions, with as few as 3 trials on a function, not the usual 15"
    folder = output / "report"
    for command in ["leaderboard", "--tables", str(copy)], ["report", "--summary-only"]:
        assert main([*command, str(output)]) == 0
        assert f"evaluations, {caveat}." in capsys.readouterr().out
    assert caveat in prose(folder).partition("See the leaderboard")[0]
    assert caveat in " ".join((folder / "tables/leaderboard.tex").read_text().split())
    assert {r["caveat"] for r in table(folder, "leaderboard") if r["source"] == "experiment"} == {
        caveat
    }


def test_the_report_stays_as_it_was_built(tmp_path, copy, monkeypatch):
    output = experiment(tmp_path / "out", ["de", "nelder-mead"], functions=1).output
    shutil.copytree(output / "data/de", tmp_path / "rival")
    monkeypatch.chdir(tmp_path)
    options = {"only": ["de", "nelder-mead"], "compare": "rival", "against": "nelder-mead"}
    bbob_arena.report(output, rank_budget=200, figures=True, quiet=True, **options)

    def files():
        found = (output / "report").glob("*/**/*")
        return {f: f.stat().st_mtime_ns for f in found if f.is_file() and "leaderb" not in f.name}

    before = files()
    assert {"tables", "figures", "cocopp"} <= {file.parent.name for file in before}
    monkeypatch.chdir(output)
    for chosen, budget, labels in (
        ({}, 200, {"de", "nelder-mead", "random-search", "rival"}),
        ({"only": "random-search"}, 200, {"random-search", "rival"}),
        ({"rank_budget": 100, "only": "de"}, 100, {"de", "rival"}),
    ):
        places = bbob_arena.leaderboard(output, tables=copy, quiet=True, **chosen)
        assert {(p.budget, p.solver) for p in places if p.is_users} == {(budget, s) for s in labels}
        assert files() == before
    shutil.rmtree(tmp_path / "rival")
    with pytest.raises(bbob_arena.InputError, match="rival, which is gone"):
        bbob_arena.leaderboard(output, quiet=True)
    assert files() == before


@pytest.mark.parametrize("moved", ["lab", "lab/out"])
def test_a_moved_folder_finds_its_compared_data(output, copy, tmp_path, moved):
    own = shutil.copytree(output, tmp_path / "lab/out")
    rival = shutil.copytree(own / "data/random-search", tmp_path / "lab/rival")
    bbob_arena.report(own, compare=f"{rival},label=theirs", summary_only=True, quiet=True)
    new = (tmp_path / moved).rename(tmp_path / "elsewhere") / own.relative_to(tmp_path / moved)
    assert "theirs" in {p.solver for p in bbob_arena.leaderboard(new, tables=copy, quiet=True)}


def test_a_partial_copy_is_never_silent(output, copy, tmp_path, capsys):
    shutil.copytree(copy, tmp_path / "some", ignore=shutil.ignore_patterns("2013"))
    for command in (
        ["leaderboard", "--tables", str(tmp_path / "some")],
        ["report", "--summary-only"],
    ):
        assert main([*command, str(output)]) == 0
        for text in capsys.readouterr().out, prose(output / "report"):
            assert "The leaderboard is partial" in text and "no page of 2013" in text


def test_a_users_suite_has_no_leaderboard(tmp_path, copy):
    suite = [bbob_arena.Function(lambda x: float(x @ x), [(-1, 2)] * 2, optimum=0)]
    output = experiment(tmp_path / "own", "random-search", suite=suite, instances=1).output
    with pytest.raises(bbob_arena.InputError, match="no leaderboard for this experiment's suite"):
        bbob_arena.leaderboard(output, tables=copy)
    page = bbob_arena.report(output, quiet=True).report
    assert "bbob-arena leaderboard" not in prose(page.parent)
