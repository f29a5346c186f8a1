"""MkDocs hooks, with which docs/ can stay plain Markdown that also reads well without the site.

The navigation comes from docs/README.md. A file outside docs/ that a page links to gets a page too,
and a link to a page or a section that has moved leads to its new place.
"""

import posixpath
import re
from pathlib import Path
from tempfile import TemporaryDirectory

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[1]
OUTSIDE = "repository/"  # the site's folder for the files outside docs/
LINK = re.compile(r"(?<=\]\()(?!\w+:)[^)#\s]+")  # the path of a relative link
ENTRY = re.compile(r"^(?:## (.+)|- \[(.+?)\]\((.+?)\))", re.MULTILINE)
# For a page that is gone or has lost sections, the page that has those, under the same headings.
MOVED = {
    "latex.md": "paper.md",
    "export.md": "paper.md",
    "paper.md": "definitions.md",
    "report.md": "definitions.md",
    "store.md": "upgrading.md",
}
FORWARD = """
<script>
  if ({gone} || (location.hash && !document.getElementById(decodeURI(location.hash.slice(1)))))
    location.replace("{address}" + location.hash);
</script>
"""

_sources: dict[str, str] = {}  # for each address outside docs/, its path in the repository
_parent = TemporaryDirectory()


def on_config(config: MkDocsConfig) -> None:
    sections: list[dict[str, list[dict[str, str]]]] = []
    index = (ROOT / "docs/README.md").read_text(encoding="utf-8")
    for heading, title, link in ENTRY.findall(index):
        if heading:
            sections.append({heading: (pages := [])})
        else:
            pages.append({title: _address(_target("docs/README.md", link))})
    config.nav = [{"Home": "README.md"}, *sections]

    # mkdocstrings finds a package by its folder's name, and the repository root is the package.
    package = Path(_parent.name, "bbob_arena")
    if not package.exists():
        package.symlink_to(ROOT)
    config.plugins["mkdocstrings"].config["handlers"]["python"]["paths"] = [_parent.name]


def on_files(files: Files, config: MkDocsConfig) -> None:
    _sources.clear()
    unread = [f"docs/{file.src_uri}" for file in files.documentation_pages()]
    for page in unread:
        for link in LINK.findall((ROOT / page).read_text(encoding="utf-8")):
            path = _target(page, link)
            address = _address(path)
            if address.startswith(OUTSIDE) and address not in _sources and (ROOT / path).is_file():
                _sources[address] = path
                files.append(
                    File.generated(
                        config, address, content=_shown(path), inclusion=InclusionLevel.NOT_IN_NAV
                    )
                )
                if path.endswith(".md"):
                    unread.append(path)
    for old, new in MOVED.items():
        if not (ROOT / "docs" / old).exists():
            notice = f"---\nsearch: {{exclude: true}}\n---\n# Moved\n\nSee [its new page]({new}).\n"
            files.append(
                File.generated(config, old, content=notice, inclusion=InclusionLevel.NOT_IN_NAV)
            )


def on_page_content(html: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    """The script comes last, so that it finds each heading that the page has."""
    here = page.file.src_uri
    if here not in MOVED:
        return html
    gone = "false" if (ROOT / "docs" / here).exists() else "true"
    return html + FORWARD.format(gone=gone, address=MOVED[here].replace(".md", ".html"))


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    here = page.file.src_uri
    source = _sources.get(here, f"docs/{here}")

    def in_site(link: re.Match[str]) -> str:
        path = _target(source, link[0])
        if not (ROOT / path).is_file():  # code that looks like a link, or one for MkDocs to refuse
            return link[0]
        return posixpath.relpath(_address(path), posixpath.dirname(here) or ".")

    return LINK.sub(in_site, markdown)


def _target(page: str, link: str) -> str:
    """The path in the repository to which a page's link leads."""
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), link))


def _address(path: str) -> str:
    """Where the site has a file of the repository."""
    if path.startswith("docs/"):
        return path.removeprefix("docs/")
    return OUTSIDE + (path if path.endswith((".md", ".ipynb")) else f"{path}.md")


def _shown(path: str) -> str:
    """Markdown as it is, a notebook to download, and any other file as a listing."""
    text = (ROOT / path).read_text(encoding="utf-8")
    if path.endswith((".md", ".ipynb")):
        return text
    language = "python" if path.endswith(".py") else "text"
    return f"# {path}\n\n````{language}\n{text}````\n"
