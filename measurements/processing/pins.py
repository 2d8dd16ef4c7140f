"""The versions that were in force at one entry of a partnership's ledger."""

from collections.abc import Container
from functools import cached_property
from uuid import UUID

from django.db.models import F
from django.db.models.functions import Coalesce

from colorimetry.formats.contents import Record
from colorimetry.judging.terms import Stage
from colorimetry.readings import name_key
from measurements.models import Assignment, Standard, StandardVersion
from parties.models import Partnership
from tolerances.models import ToleranceVersion


class Pin:
    """What judges a standard's batches. Its ids are spelt out once, since every row has them."""

    def __init__(
        self, standard: Standard, version: StandardVersion, tolerance: ToleranceVersion
    ) -> None:
        self.standard, self.version, self.tolerance = standard, version, tolerance
        self.standard_id, self.version_id = str(standard.pk), str(version.pk)
        self.tolerance_id, self.terms = str(tolerance.pk), tolerance.terms

    @cached_property
    def fingerprints(self) -> set[str]:
        return {reading.fingerprint for reading in self.version.readings}


class Pins:
    def __init__(self, partnership: Partnership, stage: str, entry_number: int) -> None:
        self.partnership = partnership
        signed = ToleranceVersion.objects.filter(tolerance__partnership=partnership)
        terms = {each.tolerance_id: each for each in signed.in_force_at(entry_number)}
        issued = Assignment.objects.filter(partnership=partnership).in_force_at(entry_number)
        # After a hand-over, a tolerance has no version in force until both sides have signed.
        applying = (
            Coalesce("bulk_tolerance", "tolerance") if stage == Stage.BULK else F("tolerance")
        )
        issued = issued.alias(applying=applying).filter(applying__in=terms)
        self.by_id: dict[UUID | None, Pin] = {
            each.standard_id: Pin(
                each.standard, each.version_for(stage), terms[each.tolerance_for(stage).pk]
            )
            for each in issued.select_related(
                "standard", "version", "bulk_version", "tolerance", "bulk_tolerance"
            )
        }
        named = Standard.objects.filter(pk__in=issued.values("standard")).by_key()
        self.by_key = {key: self.by_id[each.pk] for key, each in named.items()}

    @cached_property
    def unsigned(self) -> Container[str]:
        """The keys of standards that are issued, and whose terms ended at a hand-over."""
        if not self.partnership.joined_entry:
            return ()
        return Standard.objects.issued_in(self.partnership).by_key().keys() - self.by_key.keys()

    @cached_property
    def offered(self) -> Container[str]:
        """The keys of standards that the supplier has been asked to accept."""
        return Standard.objects.offered_in(self.partnership).by_key().keys()

    def match(self, record: Record, default: UUID | None) -> Pin | None:
        """By name or code only. A near miss is never taken: a person picks."""
        if record.standard and not (record.is_standard_guessed and default):
            return self.by_key.get(name_key(record.standard))
        return self.by_id.get(default)
