"""Measuring conditions, held against the terms."""

from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache

from colorimetry.conditions import Conditions, condition_label
from colorimetry.i18n import gettext as _
from colorimetry.judging.terms import Requirement


class Fault(StrEnum):
    DIFFERS = "differs"
    STANDARD_DIFFERS = "standard_differs"
    UNSTATED = "unstated"


@dataclass(frozen=True, slots=True)
class Finding:
    condition: str
    fault: Fault
    # Whether it makes the reading not comparable, or only warns.
    blocks: bool
    expected: str = ""
    found: str = ""

    def __str__(self) -> str:
        message = {
            Fault.DIFFERS: _("The %(condition)s is %(found)s, but %(expected)s is expected."),
            Fault.STANDARD_DIFFERS: _(
                "The standard's %(condition)s is %(found)s, but the terms ask for %(expected)s."
            ),
            Fault.UNSTATED: _("The %(condition)s is not stated, but the terms require it."),
        }[self.fault]
        label = condition_label(self.condition)
        return message % {"condition": label, "found": self.found, "expected": self.expected}


# Reflectance and transmittance never compare, whatever the terms say.
_SAME_MODE = Requirement("mode")
_SPHERE = "sphere"


@lru_cache(maxsize=4096)
def find_faults(
    requirements: tuple[Requirement, ...], standard: Conditions, sample: Conditions
) -> tuple[Finding, ...]:
    findings = []
    for each in (_SAME_MODE, *requirements):
        name = each.condition
        of_standard, of_sample = _value(standard, name), _value(sample, name)
        if _conflict(each.value, of_standard):
            findings.append(
                Finding(name, Fault.STANDARD_DIFFERS, each.strict, each.value, of_standard)
            )
        expected = each.value or of_standard
        if _conflict(expected, of_sample):
            findings.append(Finding(name, Fault.DIFFERS, each.strict, expected, of_sample))
        elif each.must_be_stated and not getattr(sample, name):
            findings.append(Finding(name, Fault.UNSTATED, blocks=True))
    return tuple(findings)


def unstated(
    requirements: tuple[Requirement, ...], standard: Conditions, sample: Conditions
) -> list[Requirement]:
    """Those that the terms or the standard give a value for, and the sample does not."""
    return [
        each
        for each in requirements
        if (each.value or _value(standard, each.condition)) and not _value(sample, each.condition)
    ]


def _value(conditions: Conditions, name: str) -> str:
    # Only a sphere can include the specular reflection, so SCI says something of the geometry.
    if name == "geometry" and not conditions.geometry and conditions.specular == "SCI":
        return _SPHERE
    return str(getattr(conditions, name))


def _conflict(one: str, other: str) -> bool:
    if _SPHERE in (one, other):
        return "45/0" in (one, other)
    return bool(one and other and one != other)
