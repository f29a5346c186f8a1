"""Made-up pages in the layout of COCO's published tables, and a server for them."""

from contextlib import contextmanager
from functools import cache, partial
from html import escape
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from itertools import product
from math import inf
from threading import Thread

from bbob_arena.postprocess.read.reference import best
from bbob_arena.suites.coco.published import PUBLISHED_EMPTY, YEARS

TARGETS = (1e1, 1e0, 1e-1, 1e-2, 1e-3, 1e-5, 1e-7)
CELLS = tuple(product((1, 8, 20), (2, 40)))
SPENT = 12345  # the length of every trial that fails


@cache
def reference_erts(suite):
    return {cell: c[0].runtimes(TARGETS).tolist() for cell, c in best(suite, CELLS).items()}


def page(data_sets, suite="bbob", cells=CELLS, targets=TARGETS):
    """`data_sets` maps each name to ERTs by target, or to a function of (f, d) that gives them."""
    text = "<HTML><BODY>\n"
    for cell in cells if data_sets else ():
        bases = reference_erts(suite).get(cell, [None] * len(targets))
        text += '<table class="sortable">\n<thead>\n<tr>\n<th><b>f{}, {}-D</b></th>\n'.format(*cell)
        for target, base in zip(targets, bases, strict=True):
            shown = "&nbsp;" if base is None else "&infin;" if base == inf else f"{base:.1e}"
            text += f"<td>{target:.0e}<br>{shown}</td>\n"
        text += "<td>#succ<br>15/15</td>\n</tr>\n</thead>\n<tbody>\n"
        for name, erts in data_sets.items():
            if erts := erts(*cell) if callable(erts) else erts:
                last = [False] * (len(targets) - 1) + [True]
                text += f"<tr>\n<th>{escape(name)}</th>\n{''.join(map(_cell, erts, bases, last))}"
                text += '<td sorttable_customkey="0">0/15</td>\n'
        text += "</table>\n"
    return (text + "</BODY>\n</HTML>").encode("latin-1")


def _cell(ert, base, last):
    if base == ert == inf:
        return "<td>&nbsp;</td>"
    if ert < inf:
        key = ert if base in (None, inf) else ert / base
        return f'<td sorttable_customkey="{key:.14f}"><b>{ert:.0e}</b> (1)</td>'
    key, text = (SPENT, "&infin;<i>1e4</i>") if last else (2**63, "&infin;")
    return f'<td sorttable_customkey="{key:f}">{text}</td>'


def site(folder, first=(), suite="bbob", **layout):
    """Every known page. The nth has a data set whose ERTs are all 20·n; `first` joins the first."""
    years = [year for year in YEARS[suite] if (suite, year) not in PUBLISHED_EMPTY]
    pages = {
        year: {f"ALG{n} author noiseless": [20 * n] * len(layout.get("targets", TARGETS))}
        for n, year in enumerate(years, 1)
    }
    pages[years[0]].update(first)
    for year in YEARS[suite]:
        (folder / suite / year).mkdir(parents=True, exist_ok=True)
        content = page(pages.get(year, {}), suite, **layout)
        (folder / suite / year / "pptables.html").write_bytes(content)
    return folder


@contextmanager
def served(folder, before=lambda: None, replies=None):
    """Gives the address on loopback, and the paths that have been asked for.

    `replies` has, by path, the bytes that are sent in place of a proper reply.
    """
    asked = []

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            before()
            if self.path in (replies or {}):
                self.wfile.write(replies[self.path])
            else:
                super().do_GET()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", asked
        finally:
            server.shutdown()
