from dataclasses import dataclass, field
from functools import cached_property
from math import isnan
from typing import Any

from colorimetry.differences.legacy import LABJND_CONSTANTS
from colorimetry.formulas import Formula
from colorimetry.i18n import gettext as _
from colorimetry.illuminants import DAYLIGHTS
from colorimetry.judging.checks.base import Check
from colorimetry.judging.checks.results import Pairs, Result, bounded
from colorimetry.judging.rule import Bounds, show_limit


@dataclass(frozen=True, kw_only=True)
class DifferenceCheck(Check):
    """A colour difference and its limit, the commercial factor, which never scales the dE."""

    kind = "difference"

    formula: Formula = field(default_factory=Formula)
    limit: float = 1.0

    def __post_init__(self) -> None:
        self._require_limit(self.limit)

    @property
    def method(self) -> str:
        return f"{self.formula} {self.viewing}"

    @property
    def limit_text(self) -> str:
        return show_limit(self.limit)

    @property
    def limits(self) -> str:
        return f"≤ {self.limit_text}"

    def make(self, pairs: Pairs) -> list[Result]:
        standards, samples = pairs.labs(self.viewing)
        difference = self.formula.difference(standards, samples, self.viewing)
        judged = bounded(
            difference.de, self.rule, Bounds(high=self.limit), pairs.obstacles(self.viewing)
        )
        return [
            Result(
                result.outcome,
                result.value,
                None if result.obstacle else tuple(components),
                None if isnan(standard[0]) else tuple(standard),
                None if isnan(sample[0]) else tuple(sample),
                result.obstacle,
            )
            for result, components, standard, sample in zip(
                judged,
                difference.components.tolist(),
                standards.tolist(),
                samples.tolist(),
                strict=True,
            )
        ]

    @cached_property
    def _bounds(self) -> Bounds:
        return Bounds(high=self.limit)

    def show(self, value: float) -> str:
        return self.rule.show(value, self._bounds)

    def shown(self, result: Result) -> str:
        return self.show(result.value or 0)

    def why_undefined(self) -> str:
        return self.formula.why_undefined()

    def cautions(self) -> list[str]:
        name, illuminant = self.formula.name, self.viewing.key[0]
        said = []
        if name == "cielab" and self.limit < 5:
            said.append(
                _(
                    "ASTM D2244 advises against ΔE*ab for differences under 5. CMC, CIE94, DIN99 "
                    "and CIEDE2000 agree better with the eye."
                )
            )
        if name in {"hunter", "fmc2"}:
            said.append(
                _("%s is an old formula. Use it only if a contract asks for it.") % self.formula
            )
        if name == "labjnd" and illuminant not in LABJND_CONSTANTS:
            said.append(
                _("LABJND cannot be calculated under %s, so this check can never pass.")
                % self.viewing.label
            )
        elif name != "labjnd" and illuminant not in DAYLIGHTS:
            said.append(
                _(
                    "The formulas were made for daylight. Under %s, ΔE agrees less well with "
                    "what people see."
                )
                % self.viewing.label
            )
        return said

    def _own_json(self) -> dict[str, Any]:
        return {"formula": self.formula.to_json(), "limit": self.limit}

    @classmethod
    def _own_fields(cls, data: dict[str, Any]) -> dict[str, Any]:
        return {"formula": Formula.from_json(data["formula"]), "limit": data["limit"]}
