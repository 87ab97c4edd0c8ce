"""A printable document, before any layout."""

from collections.abc import Sequence
from dataclasses import dataclass

from starpair import __version__
from starpair.reduction.blocks import Block

PAPERS_MM = {"A4": (210.0, 297.0), "Letter": (215.9, 279.4)}


@dataclass(frozen=True)
class Document:
    """`footer` stands on every page beside the page number, and `stamp` above every page."""

    title: str
    blocks: Sequence[Block]
    footer: str = ""
    stamp: str = ""
    landscape: bool = False


def footer_for(name: str) -> str:
    return " · ".join(filter(None, (name, f"Starpair {__version__}")))
