"""The terms of a tolerance: what two parties sign, as data."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Self

from colorimetry.conditions import CHOICES
from colorimetry.errors import BadInput
from colorimetry.formulas import Cmc, Formula, formula_from_json
from colorimetry.i18n import gettext as _
from colorimetry.illuminants import DAYLIGHT, Viewing
from colorimetry.rule import Rule, show_limit

FORMAT_VERSION = 1
LEAST_LIMIT, MOST_LIMIT = 0.01, 100.0


class Stage(StrEnum):
    LAB_DIP = "lab_dip"
    BULK = "bulk"


@dataclass(frozen=True, slots=True)
class DifferenceCheck:
    """A colour difference and its limit, the commercial factor, which never scales the dE."""

    formula: Formula = field(default_factory=Cmc)
    viewing: Viewing = DAYLIGHT
    limit: float = 1.0
    rule: Rule = field(default_factory=Rule)
    decides: bool = True

    def __post_init__(self) -> None:
        if not LEAST_LIMIT <= self.limit <= MOST_LIMIT:
            raise BadInput(_("The commercial factor must lie between 0.01 and 100."))
        if self.rule.edges(self.limit)[0] <= 0:
            raise BadInput(_("A marginal band inside the limit must be narrower than the limit."))

    @property
    def method(self) -> str:
        return f"{self.formula} {self.viewing}"

    @property
    def limit_text(self) -> str:
        return show_limit(self.limit)

    def __str__(self) -> str:
        return f"{self.method} ≤ {self.limit_text}"

    def show(self, value: float) -> str:
        return self.rule.show(value, self.limit)

    def to_json(self) -> dict[str, Any]:
        return {
            "kind": "difference",
            "formula": self.formula.to_json(),
            "illuminant": self.viewing.illuminant,
            "observer": self.viewing.observer,
            "limit": self.limit,
            "rule": self.rule.to_json(),
            "decides": self.decides,
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        return cls(
            formula_from_json(data["formula"]),
            Viewing(data["illuminant"], data["observer"]),
            data["limit"],
            Rule.from_json(data["rule"]),
            data["decides"],
        )


Check = DifferenceCheck
_CHECK_KINDS = {"difference": DifferenceCheck}


@dataclass(frozen=True, slots=True)
class Requirement:
    """What the terms ask of one measuring condition."""

    condition: str
    # Empty means the same as the standard's.
    value: str = ""
    # Whether a stated mismatch makes a reading not comparable, or only warns.
    strict: bool = True
    must_be_stated: bool = False

    def __post_init__(self) -> None:
        if self.value and self.value not in CHOICES[self.condition]:
            raise BadInput(_("“%s” is not a known measuring condition.") % self.value)


DEFAULT_REQUIREMENTS = (
    Requirement("geometry"),
    Requirement("specular"),
    Requirement("aperture", strict=False),
    Requirement("uv", strict=False),
)


@dataclass(frozen=True, slots=True)
class Terms:
    """The first check supplies “the dE” of lists."""

    checks: tuple[Check, ...] = (DifferenceCheck(),)
    requirements: tuple[Requirement, ...] = DEFAULT_REQUIREMENTS
    # The stages at which even a pass waits for a person's decision.
    decision_stages: frozenset[Stage] = frozenset({Stage.LAB_DIP})

    def __post_init__(self) -> None:
        if not any(check.decides for check in self.checks):
            raise BadInput(_("At least one check must decide."))

    @property
    def main(self) -> DifferenceCheck:
        return self.checks[0]

    def to_json(self) -> dict[str, Any]:
        return {
            "version": FORMAT_VERSION,
            "checks": [check.to_json() for check in self.checks],
            "conditions": {
                each.condition: {
                    "value": each.value,
                    "strict": each.strict,
                    "must_be_stated": each.must_be_stated,
                }
                for each in self.requirements
            },
            "pass_needs_decision": {stage.value: stage in self.decision_stages for stage in Stage},
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        if data["version"] != FORMAT_VERSION:
            raise BadInput(_("These terms come from a newer Shadebook. Upgrade to read them."))
        conditions = data["conditions"]
        return cls(
            tuple(_CHECK_KINDS[check["kind"]].from_json(check) for check in data["checks"]),
            tuple(Requirement(name, **conditions[name]) for name in CHOICES if name in conditions),
            frozenset(stage for stage in Stage if data["pass_needs_decision"][stage]),
        )
