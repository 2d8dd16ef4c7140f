"""Which standard and terms were in force when, worked out from the ledger alone."""

import json
from collections import defaultdict
from typing import Any

from colorimetry.i18n import gettext as _
from colorimetry.judging.terms import Terms
from colorimetry.readings import Reading
from evidence.bundle import Bundle, Tampered
from evidence.canonical import canonical, digest
from evidence.record import Record


class Agreements:
    def __init__(self, record: Record) -> None:
        self.terms: dict[str, Terms] = {}
        self.standards: dict[str, tuple[Reading, ...]] = {}
        # The readable copies that the evidence must hold, by their names.
        self.copies: dict[str, bytes] = {}
        self._signed: dict[str, list[tuple[int, str]]] = defaultdict(list)
        self._issued: dict[str, list[tuple[int, dict[str, Any] | None]]] = defaultdict(list)
        self._read_terms(record)
        self._read_assignments(record)

    def _read_terms(self, record: Record) -> None:
        formed = record.entry(1, "partnership.formed").facts
        parties = {formed["buyer"]["id"], formed["supplier"]["id"]}
        proposals = {each.facts["version"]: each for each in record.by_kind["tolerance.proposed"]}
        for signing in record.by_kind["tolerance.signed"]:
            version = signing.facts["version"]
            proposal = proposals[version]
            text = canonical(proposal.facts["terms"])
            both = (proposal, signing)
            if (
                {each.facts["digest"] for each in both} != {digest(text)}
                or {each.facts["organisation"] for each in both} != parties
                or proposal.header.actor == signing.header.actor
            ):
                raise Tampered(
                    _("Entry %d: these are not terms that both sides signed.")
                    % signing.header.number
                )
            self.terms[version], self.copies[f"terms/{version}.json"] = (
                Terms.from_json(json.loads(text)),
                text,
            )
            self._signed[signing.header.tolerances[0]].append((signing.header.number, version))

    def _read_assignments(self, record: Record) -> None:
        offers = {}
        for number, entry in record.entries.items():
            kind, facts = entry.header.kind, entry.facts
            if kind in {"assignment.issued", "assignment.offered"}:
                offers[facts["assignment"]] = facts
                for version in filter(None, (facts["version"], facts["bulk_version"])):
                    self.standards[version["id"]] = tuple(
                        map(Reading.from_json, version["readings"])
                    )
                    self.copies[f"standards/{version['id']}.json"] = canonical(version["readings"])
            if kind in {"assignment.issued", "assignment.accepted", "standard.retired"}:
                in_force = None if kind == "standard.retired" else offers[facts["assignment"]]
                self._issued[entry.header.standards[0]].append((number, in_force))

    def in_force(self, standard: str, stage: str, entry_number: int) -> tuple[str, str] | None:
        """The ids of the standard's version and of the tolerance's."""
        issued = next(
            (each for at, each in reversed(self._issued[standard]) if at < entry_number), None
        )
        if issued is None:
            return None
        version, tolerance = (
            (issued[f"bulk_{name}"] if stage == "bulk" else None) or issued[name]
            for name in ("version", "tolerance")
        )
        signed = next(
            (each for at, each in reversed(self._signed[tolerance]) if at < entry_number), ""
        )
        return version["id"], signed

    def check_copies(self, evidence: Bundle) -> None:
        for name, content in self.copies.items():
            if evidence[name] != content:
                raise Tampered(_("The file %s is not what the ledger says was agreed.") % name)
