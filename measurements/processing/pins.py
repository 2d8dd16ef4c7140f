"""The versions that were in force at one entry of a partnership's ledger."""

from dataclasses import dataclass
from uuid import UUID

from colorimetry.formats.contents import Record
from colorimetry.readings import name_key
from measurements.models import Assignment, Standard, StandardVersion
from parties.models import Partnership
from tolerances.models import ToleranceVersion


@dataclass(frozen=True, slots=True)
class Pin:
    standard: Standard
    version: StandardVersion
    tolerance: ToleranceVersion


class Pins:
    def __init__(self, partnership: Partnership, stage: str, entry_number: int) -> None:
        signed = ToleranceVersion.objects.filter(tolerance__partnership=partnership)
        terms = {each.tolerance_id: each for each in signed.in_force_at(entry_number)}
        issued = Assignment.objects.filter(partnership=partnership).in_force_at(entry_number)
        self.by_id: dict[UUID | None, Pin] = {
            each.standard_id: Pin(
                each.standard, each.version_for(stage), terms[each.tolerance_for(stage).pk]
            )
            for each in issued.select_related(
                "standard", "version", "bulk_version", "tolerance", "bulk_tolerance"
            )
        }
        self.by_key = {pin.standard.key: pin for pin in self.by_id.values()}

    def match(self, record: Record, default: UUID | None) -> Pin | None:
        """By name only. A near miss is never taken: a person picks."""
        if record.standard:
            return self.by_key.get(name_key(record.standard))
        return self.by_id.get(default)
