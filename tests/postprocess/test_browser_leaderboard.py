"""The leaderboard in headless Chromium."""

import re
from itertools import product
from math import inf

import pytest

import bbob_arena
from bbob_arena.suites.cache_folder import FOLDER
from browsing import cells, chromium_browser, expect, visiting  # noqa: F401
from published import site
from reports import experiment

pytestmark = pytest.mark.usefixtures("no_workers")

HOSTILE = "=</script><img src=x onerror=alert(1)>&_%"
ODD = {
    "ORIGIN starter": lambda f, d: [1 if f == 22 else 500] + [inf] * 6,
    "PART timer": lambda f, d: f == 1 and [5] * 7,
    "NOTHING at all": [inf] * 7,
    HOSTILE: [30] * 7,
    "SLOW one": lambda f, d: [150 if f == 1 else 90] + [inf] * 6,
}


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    folder = tmp_path_factory.mktemp("board")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(FOLDER, str(folder / "cache"))
        options = {"functions": "1,8", "dimensions": "2,40", "instances": "1-3"}
        output = experiment(folder / "out", ["nelder-mead", "de"], **options).output
        bbob_arena.report(output, only=["nelder-mead"], summary_only=True, quiet=True)
        # With the solver that the rest of the page lacks.
        bbob_arena.leaderboard(output, tables=site(folder / "site", ODD), quiet=True)
    return output / "report/index.html"


def test_searching_and_sorting_on_a_phone(browser, index):
    with visiting(browser, index, 375, unfold=False) as page:
        page.get_by_text("See the leaderboard").click()
        page.get_by_role("button", name="2-D").click()
        names = page.locator("#board-table .name").all_inner_texts
        assert {"best 2009", HOSTILE} <= set(names()) and len(names()) < 22
        page.click("#board-all")
        assert len(names()) == 22
        page.fill("#board-search", "alg1 201")
        assert names() == ["ALG10 author"]
        page.fill("#board-search", "alg1")
        page.click("[data-column=area]")
        assert names() == [f"ALG{n} author" for n in (14, 13, 12, 11, 10, 1)]
        page.click("[data-column=name]")
        assert names()[0] == "ALG1 author"
        page.select_option("#board-solver", "random-search")
        assert page.inner_text("#board-headline").startswith("random-search is ")
        assert "--compare ALG1_author --compare '=</script><img_src=x'" in page.inner_text("body")
        assert page.evaluate("document.documentElement.scrollWidth") <= 375


def rows(page):
    """The texts of the table's rows, without the gaps."""
    return [row for row in cells(page, "#board-table") if len(row) > 2]


@pytest.mark.parametrize(
    "choice", ["", "&dimension=40", "&board-solver=random-search", "&board-all=true"]
)
def test_sorting_and_searching_with_each_filter(browser, index, choice):
    keys = {  # each column's first order
        "name": lambda row: row[1].lower(),
        "year": lambda row: -int(row[2] or 9999),
        "share": lambda row: -float(row[4].partition("%")[0]),
        "separable": lambda row: -float(row[6]),
        "area": lambda row: -float(row[3]),
    }
    with visiting(browser, index, link=f"#leaderboard{choice}", unfold=False) as page:
        unfolded = "board-all" in choice
        assert (len(rows(page)) == 22) == unfolded
        if not unfolded:
            page.click("#board-all")
        everything = rows(page)
        if not unfolded:
            page.click("#board-all")
        for column, key in keys.items():
            for sign in 1, -1:
                page.dispatch_event(f"[data-column={column}]", "click")
                for search in "", "r O":
                    page.fill("#board-search", search)
                    shown = rows(page)
                    assert [*map(key, shown)] == sorted(map(key, shown), reverse=sign < 0)
                    assert all(row in everything for row in shown)  # with the same ranks
                    assert {"nelder-mead", "random-search"} <= {r[1] for r in shown} or search
                matches = [row for row in everything if {"r", "o"} <= set(row[1].lower())]
                assert sorted(shown) == sorted(matches) and 1 < len(matches) < len(everything)
        page.fill("#board-search", "nobody")
        expect(page.locator("#board-count")).to_have_text("No row matches.")


def test_the_address_keeps_the_filters_and_the_order(browser, index):
    with visiting(browser, index, link="#leaderboard", unfold=False) as page:
        first = rows(page)
        page.click("#board-all")
        unsearched = rows(page)
        page.locator("#board-search").press_sequentially("alg1 a")
        page.select_option("#board-solver", "de")
        page.get_by_role("button", name="40-D").click()
        for _ in range(2):
            page.click("[data-column=name]")
        link, shown = page.evaluate("location.hash"), page.inner_text("#leaderboard")
        for _ in range(5):  # what was typed is one step
            page.go_back()
        expect(page.locator("#board-search")).to_have_value("")
        assert rows(page) == unsearched
        page.go_back()
        expect(page.locator("#board-table .name")).to_have_count(len(first))
    with visiting(browser, index, link=link, unfold=False) as page:
        assert page.inner_text("#leaderboard") == shown
        assert [row[1] for row in rows(page)][:2] == ["ALG14 author", "ALG13 author"]
        page.fill("#board-search", "")
        assert len(rows(page)) == 22


def test_a_solver_has_one_rank(browser, index):
    def place(text):
        return re.search(r"\d+|last", text)[0]

    with visiting(browser, index, link="#leaderboard&board-all=true", unfold=False) as page:
        overview = {row[0].strip(): row[1:] for row in cells(page, "#board-ranks")}
        assert len(overview) == 3
        for (column, d), label in product(enumerate([2, 40]), overview):
            page.get_by_role("button", name=f"{d}-D").click()
            page.select_option("#board-solver", label)
            said, table = page.inner_text("#board-headline"), rows(page)
            own = {row[1]: row for row in table if row[1] in overview}
            ranks = {name: row[0] for name, row in own.items()}
            assert ranks == dict.fromkeys(overview, "–") | {label: place(said)}
            assert place(overview[label][column]) == place(said)
            assert place(cells(page, "#board-groups")[0][1]) == place(said)
            assert "other solvers counted" not in said
            if by_share := re.search(r"%, it is (.*)", said):
                assert own[label][4].endswith(f"({place(by_share[1])})")
            ranked = [row for row in table if row[0].isdigit() and float(row[3])]
            for row in ranked:
                assert int(row[0]) == 1 + sum(float(r[3]) > float(row[3]) for r in ranked)


def test_the_names_stay_on_a_phone(browser, index):
    with visiting(browser, index, 375, link="#leaderboard", unfold=False) as page:
        name = page.locator("#board-table tbody th").first
        assert page.eval_on_selector("#board-table", "b => (b.scrollLeft = 999, b.scrollLeft)") > 99
        left = page.locator("#board-table").bounding_box()["x"]
        assert name.bounding_box()["x"] == pytest.approx(left, abs=2)
