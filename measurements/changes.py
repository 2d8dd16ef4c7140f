"""What an offer would change, for the supplier who is asked to accept it."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from colorimetry.judging.verdicts import judge
from colorimetry.wording.breakdown import Breakdown
from measurements.models import Assignment, StandardVersion
from measurements.models.choices import STAGES
from tolerances.models import Tolerance


@dataclass(frozen=True)
class Side:
    version: StandardVersion
    tolerance: Tolerance

    @classmethod
    def of(cls, assignment: Assignment, stage: str) -> "Side":
        return cls(assignment.version_for(stage), assignment.tolerance_for(stage))


@dataclass(frozen=True)
class StageChange:
    label: str
    # Now, and as offered.
    sides: tuple[Side | None, Side]

    @property
    def shift(self) -> str:
        """How far the colour itself would move."""
        now, offered = self.sides
        signed = offered.tolerance.in_force()
        if now is None or signed is None or now.version == offered.version:
            return ""
        [verdict] = judge(signed.terms, now.version.readings[:1], offered.version.readings[:1])
        moved = Breakdown(signed.terms.main, verdict.main)
        if not moved.de:
            return _(
                "The two versions were measured in different ways, so they cannot be compared."
            )
        return _("ΔE %(de)s from the current version: %(words)s") % {
            "de": moved.de,
            "words": moved.words,
        }


def stage_changes(offer: Assignment, now: Assignment | None) -> list[StageChange]:
    changes = [
        StageChange(str(label), (Side.of(now, stage) if now else None, Side.of(offer, stage)))
        for stage, label in STAGES
    ]
    if changes[0].sides == changes[1].sides:
        return [StageChange(_("Both"), changes[0].sides)]
    return [change for change in changes if change.sides[0] != change.sides[1]]
