"""The page as a reader uses it: its history, its links, a phone, the keyboard and a printer."""

import re

import numpy as np
import pytest

import bbob_arena
from browsing import cells, chromium_browser, expect, visiting  # noqa: F401
from reports import coco_folder, curve, experiment, report

pytestmark = pytest.mark.usefixtures("no_workers")

PHONE = {"width": 380, "has_touch": True}


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    """A rival with a smaller budget gives the page its choice of budgets."""
    folder = tmp_path_factory.mktemp("use")
    results = experiment(folder / "out", "nelder-mead", dimensions="2,3", functions="2,8")
    trials = {(f, d): [curve((1, 1e-3), evaluations=50)] for f in (2, 8) for d in (2, 3)}
    return report(results, [coco_folder(folder / "early", trials)])[0] / "index.html"


@pytest.fixture(scope="module")
def collection(tmp_path_factory):
    suite = [
        bbob_arena.Function(lambda x: float(x @ x), [(-1, 2)] * 2, name="low"),
        bbob_arena.Function(lambda x: float(x @ x), [(-1, 2)] * 2, name="high", maximize=True),
    ]
    solvers = {"a": "random-search", "b": "nelder-mead"}
    options = {"functions": None, "dimensions": None, "budget": 30, "no_baseline": True}
    results = experiment(tmp_path_factory.mktemp("own"), solvers, suite=suite, **options)
    return report(results)[0] / "index.html"


def test_back_undoes_the_last_step(browser, index):
    with visiting(browser, index, unfold=False) as page:
        first = page.inner_text("main")
        page.get_by_role("button", name="3-D").click()
        page.click("#budget > summary")
        page.click("#fixed figure")
        expect(page.locator("#large")).to_be_visible()
        page.go_back()
        expect(page.locator("#large")).to_be_hidden()
        expect(page.locator("#budget .scope")).to_have_text("3-D")
        page.go_back()
        expect(page.locator("#fixed")).to_be_hidden()
        page.go_back()
        expect(page.locator("#runtimes .scope")).to_have_text("2-D")
        assert page.inner_text("main") == first
        for _ in range(3):
            page.go_forward()
        expect(page.locator("#large-title")).to_contain_text("3-D")


def test_a_pasted_link_alone_decides(browser, index):
    link = "#tables&group=1"
    with visiting(browser, index, link=link, unfold=False) as page:
        fresh = page.inner_text("main")
        page.get_by_role("button", name="3-D").click()
        page.get_by_role("button", name="random-search").click()
        page.check("#restarts")
        page.click("#kinds > summary")
        page.click("#spread > summary")
        page.click("#boxes figure")
        page.goto(index.as_uri() + link)
        expect(page.locator("#large")).to_be_hidden()
        expect(page.locator("#restarts")).not_to_be_checked()
        assert page.inner_text("main") == fresh
        expect(page.locator("#ert")).to_be_in_viewport()


def test_the_address_keeps_an_enlarged_plot_and_the_open_views(browser, index):
    with visiting(browser, index, unfold=False) as page:
        for view in "kinds", "tables", "spread":
            page.click(f"#{view} > summary")
        page.locator("#boxes figure").last.click()
        link, shown = page.evaluate("location.hash"), page.inner_text("main")
    with visiting(browser, index, link=link, unfold=False) as page:
        expect(page.locator("#large-title")).to_be_visible()
        expect(page.locator("#large-title")).to_contain_text("f8")
        assert page.inner_text("main") == shown
        page.keyboard.press("Escape")
        expect(page).not_to_have_url(re.compile("large"))


def test_each_view_follows_a_control_or_says_what_it_shows(browser, index):
    script = """views => Object.fromEntries(views.map(view => {
        const copy = view.cloneNode(true), scope = copy.querySelector(".scope");
        scope.remove();
        return [view.id, [scope.textContent, copy.innerHTML]];
    }))"""
    with visiting(browser, index) as page:
        before = page.eval_on_selector_all("[data-ignores]", script)
        assert len(before) == 11
        for choice, words in (
            ("dimension=3", "all dimensions"),
            ("group=1", "all functions"),
            ("rank-budget=1", "after 300 evaluations|whole trials"),
            ("hide=random-search", "all solvers"),
        ):
            page.evaluate("choice => (location.hash += `&${choice}`)", choice)
            expect(page.locator(".scope", has_text=re.compile(words)).first).to_be_visible()
            after = page.eval_on_selector_all("[data-ignores]", script)
            for view, (scope, content) in after.items():
                if re.search(words, scope):
                    assert content == before[view][1], (choice, view)
                elif view != "significance":  # which has too few trials for any test here
                    assert content != before[view][1], (choice, view)
            before = after


def test_the_first_column_stays_on_a_phone(browser, index):
    script = """boxes => boxes.filter(box => box.scrollWidth > box.clientWidth + 9).map(box => {
        const name = box.querySelector("th[scope=row]");
        name.scrollIntoView({block: "center", inline: "nearest"});
        box.scrollLeft = 999;
        const {left, top, right} = name.getBoundingClientRect();
        const clear = getComputedStyle(name).backgroundColor === "rgba(0, 0, 0, 0)";
        const onTop = name.contains(document.elementFromPoint(right - 3, top + 5));
        return Math.abs(left - box.getBoundingClientRect().left) < 3 && onTop && !clear;
    })"""
    with visiting(browser, index, **PHONE) as page:
        stayed = page.eval_on_selector_all(".scroll:visible", script)
        assert len(stayed) > 3 and all(stayed)


def test_a_highlight_can_be_cleared(browser, index):
    with visiting(browser, index, unfold=False, **PHONE) as page:
        other = page.locator("#ecdf [data-solver='1']")
        button = page.get_by_role("button", name="nelder-mead")
        for _ in range(2):  # hidden, and shown again
            button.tap()
        expect(other).to_have_css("opacity", "0.15")
        page.tap("#ecdf > svg")
        expect(other).to_have_css("opacity", "1")
        for key in "Escape", "Shift+Tab":
            page.focus("#group")
            page.keyboard.press("Tab")
            expect(other).to_have_css("opacity", "0.15")
            page.keyboard.press(key)
            expect(other).to_have_css("opacity", "1")


def test_box_plots_and_all_printed_plots_have_a_legend(browser, index, collection):
    script = """charts => charts.map(chart => {
        const legend = chart.closest(".panels, .plot, #ecdf").querySelector(".legend");
        const named = (layer) => legend.innerText.includes(solvers[layer.dataset.solver].label);
        return !!legend?.offsetHeight && [...chart.querySelectorAll("[data-solver]")].every(named);
    })"""
    for path, labels in (
        (index, ["nelder-mead", "random-search", "early"]),
        (collection, ["a", "b"]),
    ):
        with visiting(browser, path, link="#spread", unfold=False) as page:
            assert page.locator("#boxes .legend .name").all_inner_texts() == labels
            page.evaluate("dispatchEvent(new Event('beforeprint'))")
            page.emulate_media(media="print")
            named = page.eval_on_selector_all("svg[role=img]:visible", script)
            assert len(named) > 5 and all(named)


def test_a_tiny_lead_has_enough_digits(browser, tmp_path):
    def rival(name, runtime):
        trials = [curve((runtime + i % 2, 0), evaluations=3000, instance=i) for i in range(1, 16)]
        return coco_folder(tmp_path / name, {(1, 2): trials})

    results = experiment(tmp_path / "out", "random-search", budget=3000, instances=1)
    pages, _ = report(results, [rival("quick", 2000), rival("slow", 2004)], against="quick")
    with visiting(browser, pages / "index.html", unfold=False) as page:
        tiles = {row[0]: row[1] for row in cells(page, "#leads")}
        assert re.fullmatch(r"▲\+0\.000[23]", tiles["slow"])


def test_the_notes_on_thirteen_entrants_are_one_line(browser, tmp_path):
    pytest.importorskip("minionpy")
    (tmp_path / "entrants").mkdir()
    errors = np.outer(np.arange(16, 0, -1), np.arange(1, 31)) + 0.125
    errors[5] += 100  # an error that rises gets a note
    for i in range(13):
        np.savetxt(tmp_path / f"entrants/Entrant{chr(65 + i)}_1_10.txt", errors + i)
    options = {"suite": "cec2022", "dimensions": 10, "budget": 200, "instances": "1-3"}
    output = experiment(tmp_path / "out", "de", **options).output
    path = bbob_arena.report(output, compare=tmp_path / "entrants", quiet=True).report
    with visiting(browser, path, unfold=False) as page:
        notes = page.locator("#overview .notice", has_text="Notes on 13 rivals")
        assert notes.bounding_box()["height"] < 45
        assert "EntrantM are taken" not in page.inner_text("#overview")
        expect(page.locator("#overview tbody tr").first).to_be_in_viewport()
        notes.locator("summary").click()
        assert "EntrantM are taken" in notes.inner_text()
        page.get_by_role("button", name="random-search").click()
        notes.get_by_role("link").click()
        expect(page.locator("#errors table").first).to_be_in_viewport()
        assert page.url.endswith("#errors&hide=random-search")  # its own links keep the choices


def test_the_best_design_of_all_is_marked(browser, collection):
    with visiting(browser, collection) as page:
        page.check("#exact")
        lines = [row[1:] for row in cells(page, "#designs") if row[0] == "Value"]
        for line, best in zip(lines, (min, max), strict=True):
            values = [float(text.removeprefix("★")) for text in line]
            assert [text[0] == "★" for text in line] == [v == best(values) for v in values]


@pytest.mark.parametrize("means", ["hover", "tap", "focus"])
def test_the_first_screen_explains_its_words(browser, index, means):
    with visiting(browser, index, unfold=False, **PHONE) as page:
        terms = " ".join(page.locator("dfn:visible").all_inner_texts()).lower()
        for word in "bbob", "trials", "engine", "2-d", "score", "targets", "best 2009", "budget":
            assert word in terms
        tip = page.locator("#meaning")
        expect(tip).to_be_hidden()
        getattr(page.locator("dfn:visible", has_text="best 2009").first, means)()
        expect(tip).to_contain_text("A yardstick")
        expect(tip).to_be_in_viewport(ratio=1)
        page.keyboard.press("Escape")
        expect(tip).to_be_hidden()
