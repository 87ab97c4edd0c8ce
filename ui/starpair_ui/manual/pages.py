"""The manual's Markdown files as pages and sections, with their contents list and search.

A place in the manual is written as the README would link to it: `docs/station.md#the-mean-pole`.
"""

import posixpath
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token

from starpair.methods.registry import METHODS
from starpair.reduction.method import Goal

HOME = "README.md"
_CONTENTS_ANCHOR = "the-manual"  # the README's table of pages
SURVEY = "docs/survey.md"
_METHODS = "docs/methods/"
MARKDOWN = MarkdownIt("js-default")  # GitHub's tables, and no raw HTML


def manual_folder() -> Path:
    """The wheel holds a copy of README.md and docs/ (see pyproject.toml); a checkout has them."""
    here = Path(__file__).parent
    return here / "text" if (here / "text" / HOME).exists() else here.parents[2]


def resolve(page_path: str, link: str) -> str | None:
    """The place to which a link on a page leads, or None if that is outside the manual's folder."""
    parts = urlsplit(link)
    path = page_path
    if parts.path:
        path = posixpath.normpath(posixpath.join(posixpath.dirname(path), unquote(parts.path)))
    if parts.scheme or parts.netloc or path.startswith(("/", "..")):
        return None
    return f"{path}#{unquote(parts.fragment)}" if parts.fragment else path


def _plain(inline: Token) -> str:
    return "".join(
        " " if part.type == "softbreak" else part.content for part in inline.children or ()
    )


@dataclass
class Section:
    """A heading and what follows it. `names` are the words that the heading sets as code."""

    anchor: str
    title: str
    names: list[str]
    tokens: list[Token]

    @property
    def text(self) -> str:
        return " ".join(_plain(token) or token.content for token in self.tokens)


class Page:
    def __init__(self, path: str, markdown: str) -> None:
        self.path, self.tokens = path, MARKDOWN.parse(markdown)
        self.sections: list[Section] = []
        seen: Counter[str] = Counter()
        for k, token in enumerate(self.tokens):
            if token.type == "heading_open":
                heading = self.tokens[k + 1]
                title = _plain(heading)
                # GitHub's rule, so that one link works in both places.
                slug = re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-")
                token.meta["anchor"] = anchor = f"{slug}-{seen[slug]}" if seen[slug] else slug
                seen[slug] += 1
                names = [p.content for p in heading.children or () if p.type == "code_inline"]
                if names:
                    title = title.removesuffix(": " + ", ".join(names))
                self.sections.append(Section(anchor, title, names, []))
            if self.sections:
                self.sections[-1].tokens.append(token)

    @property
    def title(self) -> str:
        return self.sections[0].title if self.sections else self.path

    def targets(self) -> Iterator[str]:
        """Every link and picture, as written."""
        return _targets(self.tokens)


def _targets(tokens: list[Token]) -> Iterator[str]:
    for token in tokens:
        for part in token.children or ():
            if target := part.attrGet("href") or part.attrGet("src"):
                yield str(target)


@lru_cache(maxsize=200)
def _page(path: str, markdown: str) -> Page:
    """Parsing every page takes a third of a second, which only the first F1 need wait for."""
    return Page(path, markdown)


class Manual:
    """`more` is the Markdown of pages that the program writes itself, by their paths."""

    def __init__(self, more: Mapping[str, str] | None = None) -> None:
        self.folder = manual_folder()
        files = [self.folder / HOME, *sorted(self.folder.glob("docs/**/*.md"))]
        texts = {
            file.relative_to(self.folder).as_posix(): file.read_text("utf-8")
            for file in files
            if file.is_file()
        }
        self._own = list(more or {})
        self.pages = {path: _page(path, text) for path, text in {**texts, **(more or {})}.items()}

    def contents(self) -> list[Page]:
        """In the order of the README's table; a page that it forgets comes last."""
        home = self.pages[HOME].sections if HOME in self.pages else []
        listed = [
            link.partition("#")[0]
            for section in home
            if section.anchor == _CONTENTS_ANCHOR
            for link in _targets(section.tokens)
        ]
        paths = dict.fromkeys([HOME, *self._own, *listed, *self.pages])
        return [self.pages[path] for path in paths if path in self.pages]

    def place_of_method(self, name: str) -> str | None:
        """A method is described under a heading that ends in its name; of two, the later.
        The survey's methods share one page."""
        if name in METHODS and METHODS[name].goal is Goal.SURVEY:
            return SURVEY
        places = [
            page.path if section is page.sections[0] else f"{page.path}#{section.anchor}"
            for page in self.pages.values()
            if page.path.startswith(_METHODS)
            for section in page.sections
            if name in section.names
        ]
        return places[-1] if places else None

    def search(self, query: str) -> list[tuple[Page, Section]]:
        """The sections that hold every word; first those with the phrase in their heading."""
        words = query.casefold().split()
        phrase, found = " ".join(words), []
        for page in self.contents():
            for section in page.sections:
                text, title = section.text.casefold(), section.title.casefold()
                own = [word for word in words if word in text]
                # "zinger level" finds the level on Zinger's page, where the name is not repeated.
                if own and all(word in own or word in page.title.casefold() for word in words):
                    rank = phrase in title, phrase in text, sum(map(text.count, words))
                    found.append((rank, page, section))
        found.sort(key=lambda hit: hit[0], reverse=True)
        return [(page, section) for _, page, section in found]
