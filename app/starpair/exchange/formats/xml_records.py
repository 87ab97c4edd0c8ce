"""The records of an XML file with their line numbers, read safely and within limits."""

import re
from dataclasses import dataclass, field
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl, Locator

from starpair.book.sections import DEEPEST_NESTING
from starpair.errors import InputError

MOST_ELEMENTS = 1_000_000  # some 25,000 shots, which take a few seconds to read
LONGEST_VALUE = 10_000
_RECORD_DEPTH = 3  # the root, a section, a record


@dataclass
class Record:
    """`values` holds the texts of its children and grandchildren, as "Name" and "Circle/Face".
    The texts of a repeated element are joined by line feeds."""

    number: int  # of the line on which it begins
    kind: str
    attributes: dict[str, str]
    values: dict[str, str] = field(default_factory=dict)

    def __getitem__(self, path: str) -> str:
        return self.values.get(path, "")


def read_records(text: str, section: str) -> list[Record]:
    """The elements within one of the root's children. A document type is refused, and with it
    every entity that could swell the text or bring in another file."""
    from defusedxml import DefusedXmlException
    from defusedxml.expatreader import DefusedExpatParser

    parser = DefusedExpatParser(forbid_dtd=True)
    handler = _Handler(section, parser)
    parser.setContentHandler(handler)
    # XML allows nothing before its declaration. Blank lines there go behind it, to keep the count.
    text = re.sub(r"\A(\s+)(<\?xml[^>]*>)", r"\2\1", text)
    try:
        parser.feed(text)
        parser.close()
    except SAXParseException as error:
        line, cause = error.getLineNumber(), error.getMessage()
        raise InputError(f"line {line}: the XML is damaged or cut short ({cause})") from None
    except DefusedXmlException:
        raise InputError("declares a document type or entities, which are not read") from None
    except UnicodeError:
        raise InputError("holds characters that XML does not allow") from None
    return handler.records


class _Handler(ContentHandler):
    def __init__(self, section: str, place: Locator) -> None:
        super().__init__()
        self.section, self.place = section, place
        self.records: list[Record] = []
        self.path: list[str] = []
        self.pieces: list[str] = []
        self.count = 0

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        self.path.append(name.rpartition(":")[2][:100])
        self.pieces = []
        self.count += 1
        if len(self.path) > DEEPEST_NESTING:
            raise InputError(f"line {self._line()}: is nested more than {DEEPEST_NESTING} deep")
        if self.count > MOST_ELEMENTS:
            raise InputError(f"has more than {MOST_ELEMENTS} XML elements")
        if len(self.path) == _RECORD_DEPTH and self.path[1] == self.section:
            attributes = {key: self._limited(value) for key, value in attrs.items()}
            self.records.append(Record(self._line(), self.path[-1], attributes))

    def characters(self, content: str) -> None:
        self.pieces.append(content)

    def endElement(self, name: str) -> None:
        within = self.path[_RECORD_DEPTH:]
        if len(within) in (1, 2) and self.path[1] == self.section:
            values, key = self.records[-1].values, "/".join(within)
            if text := "".join(self.pieces).strip():
                values[key] = self._limited(f"{values[key]}\n{text}" if key in values else text)
        self.path.pop()
        self.pieces = []

    def _limited(self, text: str) -> str:
        if len(text) > LONGEST_VALUE:
            raise InputError(f"line {self._line()}: a value has over {LONGEST_VALUE} characters")
        return text

    def _line(self) -> int:
        return self.place.getLineNumber() or 1
