"""Fits the project's Markdown, which is written to be read in the repository, to MkDocs."""

import re
from html import escape
from importlib.metadata import distribution
from pathlib import Path
from urllib.parse import quote

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.nav import Link, Navigation
from mkdocs.structure.pages import Page
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexer import Lexer
from pygments.lexers import TextLexer, find_lexer_class_for_filename

from moe.highlight import MoeLexer

HERE = Path(__file__).resolve().parent
PROJECT = HERE.parent.parent
DOCS = PROJECT / "docs"
OTHER_PAGES = {PROJECT / "README.md": "index.md", PROJECT / "CHANGELOG.md": "changelog.md"}
ASSETS = {
    "icon.svg": PROJECT / "web/src/icon.svg",
    "manual.css": HERE / "manual.css",
    "plain-search.js": HERE / "plain-search.js",
    "iframe-worker.js": HERE / "node_modules/iframe-worker/shim/index.js",
    "iframe-worker-licence.txt": HERE / "node_modules/iframe-worker/LICENSE",
}
PLAYGROUND = "../index.html"
# The playground's tab for each word that `moe weave` takes after "```moe".
VIEWS = {"expand": "expansion", "steps": "expansion-steps", "step": "evaluation-steps"}

# Code is matched too, so that nothing inside it is taken for a link.
PART = re.compile(
    r"""^(?P<fence>`{3,})(?P<info>[^\n`]*)\n(?P<code>.*?)^(?P=fence)$
      | (?P<ticks>`+).+?(?P=ticks)
      | \]\((?P<target>[^():\#\s]+)(?P<anchor>\#[^()\s]*)?\)""",
    re.MULTILINE | re.DOTALL | re.VERBOSE,
)

sources: dict[str, Path] = {}  # the file that each page under source/ shows


def on_files(files: Files, config: MkDocsConfig) -> Files:
    def add(address: str, content: str) -> None:
        files.append(File.generated(config, address, content=content))

    linked: set[Path] = set()
    for page in (*DOCS.glob("*.md"), *OTHER_PAGES):
        if page.parent == DOCS:
            files.remove(files.src_uris[page.name])
        add(address_of(page), adapted(page, linked))
    for name, path in ASSETS.items():
        add(f"assets/{name}", path.read_text(encoding="utf-8"))
    add("assets/theme-licence.txt", distribution("mkdocs-material").read_text("licenses/LICENSE"))
    for path in {each for target in linked for each in with_contents(target)}:
        if address_of(path).startswith("source/"):
            sources[address_of(path)] = path
            add(address_of(path), source_page(path))
    return files


def on_nav(nav: Navigation, **_: object) -> None:
    nav.items.insert(1, Link("Open the playground", PLAYGROUND))


def on_page_content(html: str, page: Page, **_: object) -> str:
    path = sources.get(page.file.src_uri)
    if path is None or path.is_dir():
        return html
    lexer = MoeLexer if path.suffix == ".moe" else find_lexer_class_for_filename(path.name)
    return html + highlighted(path.read_text("utf-8", "replace"), (lexer or TextLexer)())


def address_of(path: Path) -> str:
    """Where a file or folder of the project is, among the manual's pages."""
    if path in OTHER_PAGES:
        return OTHER_PAGES[path]
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    return f"source/{path.relative_to(PROJECT).as_posix()}.md"


def adapted(page: Path, linked: set[Path]) -> str:
    """The page's Markdown for the manual. What it links to is added to `linked`."""

    def adapt(part: re.Match[str]) -> str:
        if part["fence"]:
            language, *words = part["info"].split() or [""]
            return example(part["code"], words) if language == "moe" else part[0]
        if exercise := re.fullmatch(r"`moe learn ([a-z-]+)`", part[0]):
            return f'<a href="{PLAYGROUND}#exercise={exercise[1]}">{part[0]}</a>'
        if part["ticks"]:
            line = part.string[part.string.rfind("\n", 0, part.start()) + 1 :]
            # In a table, GitHub needs a backslash before a bar in code, and MkDocs would show it.
            return part[0].replace(r"\|", "|") if line.startswith("|") else part[0]
        target = (page.parent / part["target"]).resolve()
        if not target.exists() or not target.is_relative_to(PROJECT):
            return part[0]  # for MkDocs to report
        linked.add(target)
        return f"]({address_of(target)}{part['anchor'] or ''})"

    return PART.sub(adapt, page.read_text(encoding="utf-8"))


def example(code: str, words: list[str]) -> str:
    options = "".join(f"&view={VIEWS[word]}" for word in words if word in VIEWS)
    link = escape(f"{PLAYGROUND}#code={quote(code, safe='')}{options}")
    opener = f'<a class="open" href="{link}" data-search-exclude>Open in the playground</a>'
    return f'<div class="example">{highlighted(code, MoeLexer())}{opener}</div>'


def highlighted(code: str, lexer: Lexer) -> str:
    html: str = highlight(code, lexer, HtmlFormatter(wrapcode=True))
    # Names, spaces and punctuation get no colour, and their tags would be half of the page.
    return re.sub(r'<span class="[nwp]">([^<]*)</span>', r"\1", html).strip()


def contents_of(folder: Path) -> list[Path]:
    """Without what is hidden or compiled."""
    shown = (each for each in folder.iterdir() if not each.name.startswith((".", "__pycache__")))
    return sorted(each for each in shown if each.is_dir() or b"\0" not in each.read_bytes())


def with_contents(path: Path) -> list[Path]:
    inside = contents_of(path) if path.is_dir() else []
    return [path, *(each for child in inside for each in with_contents(child))]


def source_page(path: Path) -> str:
    """A heading, with a folder's listing. A file's text is added once the page is HTML."""
    name = path.relative_to(PROJECT).as_posix()
    lines = ["---", f"title: {name}", "search: {exclude: true}", "---", f"# `{name}`", ""]
    if path.is_dir():
        lines += [f"- [`{each.name}`]({path.name}/{each.name}.md)" for each in contents_of(path)]
    return "\n".join(lines)
