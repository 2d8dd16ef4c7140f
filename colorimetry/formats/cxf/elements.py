"""XML, read piece by piece, with no entity ever expanded or fetched."""

import re
from collections.abc import Collection, Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from colorimetry.errors import BadInput
from colorimetry.formats.wrong_files import what_would_work
from colorimetry.i18n import gettext as _

_CHUNK = 2**16
_MOST_ELEMENTS, _MOST_DEPTH = 50_000, 100


@lru_cache(maxsize=512)
def _plain(name: str) -> str:
    """Prefixes, case and the spelling of “colour” all vary."""
    return name.rpartition("}")[2].lower().replace("colour", "color")


class _Collector:
    """Builds only the wanted elements, so that the rest of a large file takes no memory."""

    def __init__(self, wanted: Collection[str]) -> None:
        self.wanted = wanted
        self.finished: list[Element] = []
        self.builder: TreeBuilder | None = None
        self.depth = self.began_at = self.size = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self.depth == 0 and _plain(tag) != "cxf":
            raise not_cxf()
        self.depth += 1
        if self.builder is None and _plain(tag) in self.wanted:
            self.builder, self.began_at, self.size = TreeBuilder(), self.depth, 0
        if self.builder:
            self.size += 1
            self.builder.start(_plain(tag), {_plain(k): v for k, v in attributes.items()})
        if self.size > _MOST_ELEMENTS or self.depth > _MOST_DEPTH:
            raise not_cxf()

    def data(self, text: str) -> None:
        if self.builder:
            self.builder.data(text)

    def end(self, tag: str) -> None:
        if self.builder:
            element = self.builder.end(_plain(tag))
            if self.depth == self.began_at:
                self.finished.append(element)
                self.builder = None
        self.depth -= 1

    def close(self) -> None:
        pass


def not_cxf() -> BadInput:
    return BadInput(f"{_('This is XML or a web page, but not CxF.')} {what_would_work()}")


def elements(text: str, wanted: Collection[str]) -> Iterator[Element]:
    """The outermost elements of these names, with every name in lower case."""
    collector = _Collector(wanted)
    parser = DefusedXMLParser(target=collector)
    # A DTD's default values would be copied to every element.
    parser.parser.specified_attributes = True
    # The text is decoded already, so its declaration no longer holds.
    declaration = re.match(r"\s*<\?xml[^>]*>", text)
    try:
        for start in range(declaration.end() if declaration else 0, len(text), _CHUNK):
            parser.feed(text[start : start + _CHUNK])
            yield from collector.finished
            collector.finished.clear()
        parser.close()
        yield from collector.finished
    except DefusedXmlException:
        raise BadInput(
            _(
                "The file uses XML entities, which Shadebook does not read. Export the file "
                "without them."
            )
        ) from None
    except ParseError as error:
        raise BadInput(
            _("The XML is broken or cut short at line %d. Export the file again.")
            % error.position[0]
        ) from None


def text_of(element: Element, *names: str) -> str:
    """Of the first descendant that has one of these names."""
    found = (element.findtext(f".//{name}") for name in names)
    return next((text.strip() for text in found if text), "")
