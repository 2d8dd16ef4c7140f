"""The one function that gives a verdict, for the worker, the command line and the verifier."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from enum import StrEnum
from typing import Any, Self

import numpy as np

from colorimetry.colours import labs
from colorimetry.findings import Fault, Finding, find_faults
from colorimetry.readings import Reading
from colorimetry.rule import Outcome, worst
from colorimetry.terms import Check, Terms

# Raise this with any change that can alter a verdict's numbers. It is stored with each verdict.
ENGINE_VERSION = 1

Triple = tuple[float, float, float]


class Obstacle(StrEnum):
    """Why a check could not be made."""

    STANDARD_VIEWING = "standard_viewing"
    SAMPLE_VIEWING = "sample_viewing"
    CONDITIONS = "conditions"


@dataclass(frozen=True, slots=True)
class Result:
    """The result of one check."""

    outcome: Outcome
    value: float | None = None
    components: Triple | None = None
    standard_lab: Triple | None = None
    sample_lab: Triple | None = None
    obstacle: Obstacle | None = None

    def to_json(self) -> dict[str, Any]:
        fields = ((name, getattr(self, name)) for name in self.__slots__)
        return {name: value for name, value in fields if value is not None}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        triples = (data.get(name) for name in ("components", "standard_lab", "sample_lab"))
        components, standard_lab, sample_lab = (tuple(each) if each else None for each in triples)
        obstacle = Obstacle(data["obstacle"]) if "obstacle" in data else None
        outcome = Outcome(data["outcome"])
        return cls(outcome, data.get("value"), components, standard_lab, sample_lab, obstacle)


@dataclass(frozen=True, slots=True)
class Verdict:
    outcome: Outcome
    results: tuple[Result, ...]
    findings: tuple[Finding, ...] = ()

    @property
    def main(self) -> Result:
        return self.results[0]

    def to_json(self) -> dict[str, Any]:
        return {
            "outcome": self.outcome,
            "checks": [result.to_json() for result in self.results],
            "conditions": [asdict(finding) for finding in self.findings],
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        return cls(
            Outcome(data["outcome"]),
            tuple(Result.from_json(result) for result in data["checks"]),
            tuple(Finding(**each | {"fault": Fault(each["fault"])}) for each in data["conditions"]),
        )


def judge(terms: Terms, standards: Sequence[Reading], samples: Sequence[Reading]) -> list[Verdict]:
    """Judge each sample against the standard at the same place in `standards`."""
    per_check = [_make_check(check, standards, samples) for check in terms.checks]
    return [
        _combine(terms, results, standard, sample)
        for standard, sample, *results in zip(standards, samples, *per_check, strict=True)
    ]


def _make_check(
    check: Check, standards: Sequence[Reading], samples: Sequence[Reading]
) -> list[Result]:
    of_standards = labs([each.colour for each in standards], check.viewing)
    of_samples = labs([each.colour for each in samples], check.viewing)
    has_standard = np.isfinite(of_standards[:, 0])
    has_sample = np.isfinite(of_samples[:, 0])
    both = has_standard & has_sample
    difference = check.formula.difference(of_standards[both], of_samples[both])
    computed = zip(
        check.rule.decide(difference.de, check.limit),
        difference.de.tolist(),
        difference.components.tolist(),
        strict=True,
    )
    results = []
    for standard, sample, standard_known, sample_known in zip(
        of_standards.tolist(),
        of_samples.tolist(),
        has_standard.tolist(),
        has_sample.tolist(),
        strict=True,
    ):
        standard_lab = tuple(standard) if standard_known else None
        sample_lab = tuple(sample) if sample_known else None
        if standard_known and sample_known:
            outcome, de, components = next(computed)
            results.append(Result(outcome, de, tuple(components), standard_lab, sample_lab))
        else:
            why = Obstacle.SAMPLE_VIEWING if standard_known else Obstacle.STANDARD_VIEWING
            results.append(
                Result(Outcome.NOT_COMPARABLE, None, None, standard_lab, sample_lab, why)
            )
    return results


def _combine(terms: Terms, results: list[Result], standard: Reading, sample: Reading) -> Verdict:
    findings = find_faults(terms.requirements, standard.conditions, sample.conditions)
    blocking = [finding for finding in findings if finding.blocks]
    if any(finding.fault is not Fault.UNSTATED for finding in blocking):
        # A difference across conditions measures the instruments, so it can neither pass nor fail.
        results = [_voided(result) for result in results]
    outcomes = [r.outcome for check, r in zip(terms.checks, results, strict=True) if check.decides]
    if blocking:
        # Leaving a condition out withholds a pass, but does not hide a fail.
        outcomes.append(Outcome.NOT_COMPARABLE)
    return Verdict(worst(outcomes), tuple(results), findings)


def _voided(result: Result) -> Result:
    return replace(
        result,
        outcome=Outcome.NOT_COMPARABLE,
        value=None,
        components=None,
        obstacle=result.obstacle or Obstacle.CONDITIONS,
    )
