"""The report in headless Chromium."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest

import bbob_arena
from bbob_arena.postprocess.words import short
from browsing import cells, chromium_browser, expect, visiting  # noqa: F401
from reports import coco_folder, curve, experiment, report, table

pytestmark = pytest.mark.usefixtures("no_workers")

NAMES = ["<img src=x onerror=alert(1)>", "=1+1", "<!--<script>"]


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    options = {"dimensions": "2,3", "functions": "1,8", "instances": "1-15"}
    results = experiment(tmp_path_factory.mktemp("out"), "nelder-mead", **options)
    return report(results, summary_only=False)[0]


def test_the_switches(browser, pages):
    areas = {(r["dimension"], r["group"], r["solver"]): r["area"] for r in table(pages, "ranking")}
    with visiting(browser, pages / "index.html") as page:
        assert page.inner_text("h1:visible") == "nelder-mead ranks first in 2-D and 3-D"
        pictures = set()
        for dimension, group, solver in areas:
            if solver == "nelder-mead":
                page.get_by_role("button", name=f"{dimension}-D").click()
                page.select_option("#group", label=group)
                area = float(areas[dimension, group, solver])
                expect(page.locator("#ranking tbody tr").first).to_contain_text(f"{area:.3f}")
                expect(page.locator("#fixed figure svg")).to_have_count(
                    1 + (group == "All functions")
                )
                pictures.add(page.inner_html("#ecdf"))
        assert len(pictures) == 6
        page.check("#restarts")
        assert page.inner_html("#ecdf") not in pictures
        expect(page.locator("#ecdf .budget")).to_have_count(2)

        for switch, view in ("#target", "#scaling"), ("#measure", "#heat"):
            before = page.inner_html(view)
            page.select_option(switch, index=1)
            assert page.inner_html(view) != before

        expect(page.locator("#ecdf")).to_contain_text(re.compile("best 2009.*random-search"))
        page.get_by_role("button", name="random-search").click()
        expect(page.locator("#ecdf")).not_to_contain_text("random-search")
        page.uncheck("#reference")
        expect(page.locator("#ecdf")).not_to_contain_text("best 2009")
        page.hover("#ecdf > svg")
        expect(page.locator("#tip")).to_contain_text("nelder-mead")
        with page.expect_download() as download:
            page.click("#save")
        assert ElementTree.parse(download.value.path()).getroot().tag.endswith("}svg")
        assert "var(" not in download.value.path().read_text(encoding="utf-8")
        page.get_by_role("button", name="nelder-mead").click()  # the last one shown
        assert "NaN" not in page.inner_html("main")


def test_the_errors_follow_the_dimension_and_the_statistic(browser, pages):
    with visiting(browser, pages / "index.html") as page:
        for d, statistic in ("3", "median"), ("2", "mean"):
            page.get_by_role("button", name=f"{d}-D").click()
            page.select_option("#statistic", statistic)
            row = [row for row in table(pages, "errors") if row["dimension"] == d][-1]
            shown = cells(page, "#errors [data-statistic]:visible")[-2][-1].replace("−", "-")
            assert shown.endswith("-") and ("±" in shown) == (statistic == "mean")
            assert float(shown[:-1].split()[0]) == float(f"{float(row[statistic]):.2e}")


@pytest.mark.parametrize("d", ["2", "3"])
def test_the_page_shows_the_numbers_of_the_tables(browser, pages, d):
    ranking, erts, tests = (
        [row for row in table(pages, name) if row["dimension"] == d]
        for name in ("ranking", "ert", "wins")
    )
    with visiting(browser, pages / "index.html") as page:
        page.get_by_role("button", name=f"{d}-D").click()
        for shown, row in zip(cells(page, "#ranking")[:2], ranking[:2], strict=True):
            area, share = (
                [float(row[k + e]) for e in ("", "_low", "_high")] for k in ("area", "share")
            )
            assert shown == [
                row["solver"],
                row["rank"],
                "{:.3f}{:.3f}–{:.3f}".format(*area),
                "{:.1f}%{:.1f}–{:.1f}".format(*(100 * value for value in share)),
            ]
        heat = [[int(text) for text in row[1:]] for row in cells(page, "#heat")]
        shares = [100 * float(row["share"]) for row in ranking[:2]]
        assert [sum(row) / 2 for row in heat] == pytest.approx(shares, abs=0.6)

        assert [row["better"] for row in tests] == ["nelder-mead"] * 2
        assert page.locator("#wins td").all_inner_texts() == ["", "2 / 0 / 0", "0 / 0 / 2", ""]

        lines = [row for row in cells(page, "#ert") if "best 2009" not in row[0]]
        for shown, row in zip((text for line in lines for text in line[1:]), erts, strict=True):
            star, ratio = "★ " * int(row["beats_all"]), short(float(row["ratio"]), ",")
            assert shown == f"{star}{ratio}{row['successes']}/15"
        anchors = page.eval_on_selector_all("a[href^='#']", "links => links.map(a => a.hash)")
        assert [anchor for anchor in anchors if not page.locator(anchor).count()] == []


def test_the_control_ranks_as_the_option_does(browser, tmp_path):
    results = experiment(tmp_path / "out", "nelder-mead", dimensions="2,3")
    early = coco_folder(
        tmp_path / "early", {(1, d): [curve((1, 1e-3), evaluations=50)] for d in (2, 3)}
    )
    views = "header", "#overview [data-choice]:visible", "#leads", "#ranking", "#heat"
    with visiting(browser, report(results, [early])[0] / "index.html") as page:
        before = [page.inner_text(view) for view in views]
        assert "†" in before[1] and "†" in before[3]
        page.select_option("#rank-budget", label="10·D evaluations")
        switched = [page.inner_text(view) for view in views]
    assert all(one != other for one, other in zip(before, switched, strict=True))
    with visiting(browser, report(results, [early], rank_budget="10D")[0] / "index.html") as page:
        assert [page.inner_text(view) for view in views] == switched


def test_the_ranking_by_aocc_stands_under_no_claim_of_a_clear_lead(browser, pages):
    rows = [row for row in table(pages, "ranking") if row["group"] == "All functions"]
    with visiting(browser, pages / "index.html", unfold=False) as page:
        assert "clear" in page.inner_text("header") and "AOCC" not in page.inner_text("header")
        page.select_option("#rank-by", "aocc")
        page.reload()
        assert page.inner_text("h1:visible") == "By AOCC: nelder-mead ranks first in 2-D and 3-D"
        assert "clear" not in page.inner_text("header") + page.inner_text("#overview")
        assert "by the score" in page.inner_text("#kinds h2")
        shown = page.inner_text("#overview [data-choice]:visible")
        assert all(f"{float(row['aocc']):.3f}" in shown for row in rows if row["rank"])
        assert "best 2009" not in shown
        page.select_option("#rank-budget", label="10·D evaluations")
        assert page.inner_text("#overview [data-choice]:visible") != shown
        assert page.inner_text("h1:visible").startswith("By AOCC")


def test_an_ert_is_rounded_alike_everywhere(browser, tmp_path):
    trials = [curve((1, 100), (398 + i % 2, 0), instance=i) for i in range(1, 15)]
    other = coco_folder(tmp_path / "other", {(1, 2): trials})
    pages, _ = report(experiment(tmp_path / "out", no_baseline=True), [other])
    row = next(row for row in table(pages, "ert") if row["solver"] != "eamd")
    assert float(row["ert"]) == pytest.approx(398.5)
    with visiting(browser, pages / "index.html") as page:
        expect(page.locator('#ert td[title="ERT: 398 evaluations"]')).to_have_count(8)
        assert "ERT: 399" not in page.inner_html("#ert")


@pytest.mark.parametrize("width", [380, 1280])
@pytest.mark.parametrize(
    ("link", "title"), [("ERT tables", "Expected runtime"), ("ECDFs", "Runtime")]
)
def test_the_first_screen_has_the_yardsticks_and_leads_to_cocopp(
    browser, pages, width, link, title
):
    with visiting(browser, pages / "index.html", width, unfold=False) as page:
        expect(page.locator("header .detail:visible").last).to_contain_text("for best 2009")
        anchor = page.get_by_role("link", name=link, exact=True).first
        expect(anchor).to_be_in_viewport()
        anchor.click()
        expect(page.locator("body")).to_contain_text(title)
        page.wait_for_load_state()


def test_every_page_of_cocopp_loads_whole(browser, pages):
    found = list((pages / "cocopp").rglob("*.html"))
    assert len(found) > 6
    for path in found:
        with visiting(browser, path) as page:
            page.wait_for_function("[...document.images].every(i => i.complete && i.naturalWidth)")


def test_fifteen_solvers_with_odd_names_on_a_phone(browser, tmp_path):
    names = NAMES + [f"a long name of a solver, number {i}" for i in range(10)]
    others = [
        coco_folder(tmp_path / name, {(1, 2): [curve((1, 90), (9, 0.1**i), evaluations=200 + i)]})
        for i, name in enumerate(names)
    ]
    pages, _ = report(experiment(tmp_path / "out", dimensions="2,3", functions="1,8"), others)
    assert "'=1+1" in {row["solver"] for row in table(pages, "ranking")}
    with visiting(browser, pages / "index.html", width=380) as page:
        assert page.locator("#legend .name").all_text_contents()[2:] == names
        cut = "names => names.filter(name => name.scrollWidth > name.clientWidth + 1).length"
        assert page.eval_on_selector_all(".name", cut) == 0
        assert page.evaluate("document.documentElement.scrollWidth") == 380
        for group in range(3):
            page.select_option("#group", index=group)
            assert "NaN" not in page.inner_html("main")
        assert not page.locator("img").count()
        broken = "pieces => pieces.filter(piece => piece.getClientRects().length > 1).length"
        assert page.eval_on_selector_all("table .name > span", broken) == 0
        expect(page.locator("#overview .scroll:visible")).to_have_class("scroll cut pinned")


def test_a_bare_report_of_an_unknown_suite(browser, tmp_path):
    suite = bbob_arena.Function(lambda x: float("inf"), (0, 1), name="</script>", dimensions=(1,))
    alone = {"dimensions": 1, "instances": 1, "budget": 1, "no_baseline": True}
    pages, _ = report(experiment(tmp_path, "random-search", suite=suite, **alone))
    with visiting(browser, pages / "index.html") as page:
        expect(page.locator("#problems")).to_contain_text("</script>")
        assert "NaN" not in page.inner_html("main")


@pytest.mark.parametrize("width", [380, 1280])
def test_the_page_of_a_collection(browser, tmp_path, width):
    suite = [
        bbob_arena.Function(lambda x: 3e9 - x @ x, [(-1, 2)] * 2, maximize=True, name=NAMES[0]),
        bbob_arena.Function(lambda x: 1e-12 * x[0], [(1, 90)] * 3, constraints=lambda x: 2 - x[1]),
        bbob_arena.Function(lambda x: x[0], [(0, 1)], constraints=lambda x: 1, name=NAMES[2]),
    ]
    solvers = {"a": "random-search", "b&c": "random-search"}
    everything = {"functions": None, "dimensions": None, "budget": 20, "no_baseline": True}
    results = experiment(tmp_path, solvers, suite=suite, **everything)
    with visiting(browser, report(results)[0] / "index.html", width) as page:
        expect(page.locator("#progress figure svg")).to_have_count(2)
        for ordinate in "error", "value":
            page.select_option("#ordinate", ordinate)
            page.locator("#progress figure svg").first.hover()
            expect(page.locator("#tip")).to_contain_text("the median")
            assert not re.search("NaN|Infinity|undefined", page.inner_html("main"))
        page.check("#exact")
        own = [run for run in results.solutions() if run.function == 1 and run.solver == "a"]
        best = max(own, key=lambda run: run.value)
        assert repr(best.x[0]) in page.inner_text("#designs")
        point = page.locator(".point input").first.input_value()
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert point in page.inner_text("#designs")
        page.evaluate("dispatchEvent(new Event('afterprint'))")
        assert point not in page.inner_text("#designs")
        page.select_option("#tolerance", index=0)
        page.click("#legend button")
        expect(page.locator("#ecdf [data-solver]")).to_have_count(1)
        expect(page.locator("#profiles .plot:visible [data-solver]")).to_have_count(2)
        assert page.evaluate("document.documentElement.scrollWidth") == width
        assert not page.locator("img").count()


def test_the_fronts_follow_the_instance_and_the_legend(browser, tmp_path):
    results = experiment(tmp_path, "random-search", suite="bbob-biobj", instances="1-2")
    (file,) = tmp_path.rglob("*.front")
    counts = [len(trial.splitlines()) - 1 for trial in file.read_text().split("%")[1:]]
    assert len(set(counts)) == 2
    with visiting(browser, report(results)[0] / "index.html") as page:
        dots = page.locator("#fronts [data-solver] path")
        for instance, count in enumerate(counts, start=1):
            page.select_option("#front-instance", str(instance))
            expect(dots).to_have_count(count)
        page.click("#legend button")
        expect(dots).to_have_count(0)


def test_five_solvers_on_all_of_bbob_open_in_three_screens(browser, tmp_path):
    solvers = ["de", "eamd", "nelder-mead", "one-plus-one"]  # and the baseline
    whole = {"functions": None, "dimensions": None, "instances": "1-2", "budget": 12}
    pages, _ = report(experiment(tmp_path, solvers, **whole))
    with visiting(browser, pages / "index.html", unfold=False) as page:
        assert "5 solvers 24 functions" in " ".join(page.inner_text(".facts").split())
        assert page.inner_text("h1:visible").startswith("de ranks")
        assert page.evaluate("document.documentElement.scrollHeight") < 3000
        assert len(page.inner_text("body").split()) < 600  # every number counts as a word
        page.click("#significance > summary")
        assert page.inner_text("#wins").startswith("With so few trials")  # no table of "n/a"


def test_a_link_keeps_the_view_and_the_choices(browser, pages):
    with visiting(browser, pages / "index.html", unfold=False) as page:
        page.click("#spread > summary")
        page.get_by_role("button", name="3-D").click()
        page.get_by_role("button", name="random-search").click()
        page.check("#restarts")
        link, shown = page.evaluate("location.hash"), page.inner_text("main")
    assert link == "#spread&dimension=3&restarts=true&hide=random-search"
    with visiting(browser, pages / "index.html", link=link, unfold=False) as page:
        assert page.inner_text("main") == shown
        expect(page.locator("#boxes")).to_be_in_viewport()
    with visiting(
        browser, pages / "index.html", link="#no&dimension=7&constructor=1&large=no"
    ) as page:
        expect(page.locator("#runtimes .scope")).to_contain_text("2-D")


def test_a_box_plot_opens_large_and_has_the_numbers_of_the_table(browser, pages):
    row = next(row for row in table(pages, "errors") if row["solver"] == "random-search")
    with visiting(browser, pages / "index.html", color_scheme="dark") as page:
        expect(page.locator("body")).to_have_css("background-color", "rgb(16, 20, 27)")
        page.click("#boxes figure")
        assert page.locator("#large-chart > svg").bounding_box()["width"] == 1000
        page.hover("#large-chart > svg")
        shown = re.findall(r"[\d.]+e-?\d+", page.locator("#tip > div").last.inner_text())
        expected = [float(row[name]) for name in ("median", "best", "worst")]
        np.testing.assert_allclose([*map(float, shown)], expected, rtol=0.06)
        page.keyboard.press("Escape")
        expect(page.locator("#large")).to_be_hidden()


def test_every_view_is_printed(browser, pages):
    with visiting(browser, pages / "index.html", unfold=False) as page:
        before = page.inner_text("main")
        note = "window.printed = document.querySelector('main').innerText"
        page.evaluate(f"addEventListener('beforeprint', () => {{ {note} }})")
        page.pdf()
        for words in "f8 Rosenbrock", "15/15", "Holm's correction", "CPU time per evaluation":
            assert words in page.evaluate("printed") and words not in before
        assert page.inner_text("main") == before


def test_the_score_against_one_option_and_two(browser, tmp_path):
    solvers = ["de,popsize=5,10", "acor,archive=10,20,ants=2,4"]
    pages, _ = report(experiment(tmp_path, solvers, instances="1-3", budget=60))
    scores = {
        row["solver"]: [f"{float(row[k]):.3f}" for k in ("area", "area_low", "area_high")]
        for row in table(pages, "ranking")
        if row["rank"]
    }
    with visiting(browser, pages / "index.html", unfold=False) as page:
        page.hover("#sweeps > svg", position={"x": 80, "y": 80})
        expect(page.locator("#tip")).to_contain_text("{} {}–{}".format(*scores["de,popsize=5"]))
        expected = "{}{}–{}".format(*scores["acor,archive=20,ants=2"])
        assert cells(page, "#sweeps")[1][:2] == ["archive=20", expected]
