"""The leaderboard in headless Chromium."""

from math import inf

import pytest

import bbob_arena
from bbob_arena.suites.cache_folder import FOLDER
from browsing import chromium_browser, visiting  # noqa: F401
from published import site
from reports import experiment

HOSTILE = "=</script><img src=x onerror=alert(1)>&_%"
ODD = {
    "ORIGIN starter": lambda f, d: [1 if f == 20 else 500] + [inf] * 6,
    "PART timer": lambda f, d: f == 1 and [5] * 7,
    "NOTHING at all": [inf] * 7,
    HOSTILE: [30] * 7,
}


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    folder = tmp_path_factory.mktemp("board")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(FOLDER, str(folder / "cache"))
        output = experiment(folder / "out", "nelder-mead", functions="1,8", instances="1-3").output
        bbob_arena.report(output, only="nelder-mead", summary_only=True, quiet=True)
        # With the solver that the rest of the page lacks.
        bbob_arena.leaderboard(output, tables=site(folder / "site", ODD), quiet=True)
    return output / "report/index.html"


def test_searching_and_sorting_on_a_phone(browser, index):
    with visiting(browser, index, 375, unfold=False) as page:
        page.get_by_text("See the leaderboard").click()
        names = page.locator("#board-table .name").all_inner_texts
        assert {"best 2009", HOSTILE} <= set(names()) and len(names()) < 20
        page.click("#board-all")
        assert len(names()) == 20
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
