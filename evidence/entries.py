"""A ledger entry's header, and the check of a chain of them."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Self

from colorimetry.i18n import gettext as _
from evidence.canonical import canonical, digest

FORMAT_VERSION = 1


@dataclass(frozen=True, slots=True)
class Header:
    """Says that something happened, and to what. The body, which says more, can be withheld."""

    log: str
    number: int
    time: str
    kind: str
    actor: str | None
    standards: list[str]
    tolerances: list[str]
    body: str
    previous: str | None
    version: int = FORMAT_VERSION

    def to_bytes(self) -> bytes:
        return canonical(asdict(self))

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        return cls(**json.loads(data))


class BrokenChain(Exception):
    def __init__(self, number: int, cause: str) -> None:
        super().__init__(_("Entry %(number)d: %(cause)s") % {"number": number, "cause": cause})
        self.number = number


@dataclass(frozen=True, slots=True)
class Head:
    number: int = 0
    hash: str | None = None


def verify_chain(log: str, entries: Iterable[tuple[bytes, bytes | None]]) -> Head:
    """Follow (header, body) pairs from the first entry. A body of None is withheld, not wrong."""
    head = Head()
    for header_bytes, body in entries:
        number = head.number + 1
        try:
            header = Header.from_bytes(header_bytes)
        except (ValueError, TypeError):
            raise BrokenChain(number, _("its header cannot be read.")) from None
        if header.log != log:
            raise BrokenChain(number, _("it belongs to another ledger."))
        if header.number != number:
            raise BrokenChain(number, _("it is missing or out of order."))
        if header.previous != head.hash:
            raise BrokenChain(number, _("it does not follow from the entry before it."))
        if body is not None and digest(body) != header.body:
            raise BrokenChain(number, _("its body was changed."))
        head = Head(number, digest(header_bytes))
    return head
