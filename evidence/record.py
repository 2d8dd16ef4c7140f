"""What the disclosed entries of a ledger say, once its chain is known to be sound."""

import json
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from colorimetry.i18n import gettext as _
from evidence import bundle
from evidence.bundle import Bundle, Tampered
from evidence.entries import BrokenChain, Header, follow_chain


@dataclass(frozen=True, slots=True)
class Disclosed:
    header: Header
    facts: dict[str, Any]


@dataclass
class Record:
    hashes: list[str] = field(default_factory=list)
    entries: dict[int, Disclosed] = field(default_factory=dict)
    by_kind: dict[str, list[Disclosed]] = field(default_factory=lambda: defaultdict(list))

    def add(self, entry: Disclosed) -> None:
        self.entries[entry.header.number] = entry
        self.by_kind[entry.header.kind].append(entry)

    def entry(self, number: int, kind: str) -> Disclosed:
        found = self.entries.get(number)
        if found is None or found.header.kind != kind:
            raise Tampered(
                _("Entry %(number)d should be %(kind)s, and is withheld or something else.")
                % {"number": number, "kind": kind}
            )
        return found


def must_be_disclosed(kind: str, concerns: Collection[str], standards: Collection[str]) -> bool:
    return kind.startswith(("partnership.", "tolerance.")) or any(
        each in standards for each in concerns
    )


def read_record(evidence: Bundle, log: str, standards: Collection[str]) -> Record:
    lines = (line.partition(b" ") for line in evidence[bundle.BODIES].split(b"\n") if line)
    bodies = {int(number): body for number, _space, body in lines}
    headers = evidence[bundle.HEADERS].removesuffix(b"\n").split(b"\n")
    record = Record()
    try:
        for header, found in follow_chain(
            log, ((each, bodies.get(at)) for at, each in enumerate(headers, 1))
        ):
            record.hashes.append(found)
            if header.number in bodies:
                record.add(Disclosed(header, json.loads(bodies[header.number])))
            elif must_be_disclosed(header.kind, header.standards, standards):
                raise BrokenChain(header.number, _("it concerns this standard, and was left out."))
    except BrokenChain as broken:
        raise Tampered(str(broken)) from None
    return record
