from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from colorimetry.arrays import Floats, floats
from colorimetry.i18n import gettext as _
from colorimetry.indices import INDICES, luminous_reflectances
from colorimetry.indices.strength import Method, strength
from colorimetry.indices.whiteness import is_not_white
from colorimetry.judging.checks.base import Check
from colorimetry.judging.checks.results import Caveat, Obstacle, Pairs, Result, bounded
from colorimetry.judging.rule import Bounds, with_sign
from colorimetry.spaces import lab_to_xyz

_CIE = frozenset({"cie_whiteness", "tint"})


@dataclass(frozen=True, kw_only=True)
class IndexCheck(Check):
    kind = "index"

    index: str
    # Whether the bounds are on the batch's index less the standard's. A standard's strength is 100.
    relative: bool = False
    bounds: Bounds

    def __post_init__(self) -> None:
        self.rule.require_room(self.bounds)

    @property
    def method(self) -> str:
        index = INDICES[self.index]
        name = index.label if index.strength in {"max", "sum"} else f"{index.label} {self.viewing}"
        return _("%s, difference from the standard") % name if self.relative else name

    @property
    def limits(self) -> str:
        return str(self.bounds)

    def make(self, pairs: Pairs) -> list[Result]:
        index = INDICES[self.index]
        obstacles = [Obstacle.UNDEFINED] * len(pairs.samples)
        doubts: Sequence[bool] = [False] * len(pairs.samples)
        if index.strength:
            values, doubts = self._strengths(pairs, index.strength)
            of_standards = np.full(len(values), 100.0)
        elif index.on_backings:
            of_standards, values = (
                index.on_backings(
                    *(luminous_reflectances(side, each, self.viewing) for each in index.backings)
                )
                for side in (pairs.standards, pairs.samples)
            )
        else:
            assert index.on_xyz
            xyz = lab_to_xyz(pairs.labs(self.viewing), self.viewing.white)
            of_standards, values = index.on_xyz(xyz, self.viewing)
            obstacles = pairs.obstacles(self.viewing, standard_counts=self.relative)
            doubts = is_not_white(xyz[1], self.viewing).tolist() if self.index in _CIE else doubts
        caveat = Caveat.CLIPPED if index.strength else Caveat.NOT_WHITE
        results = bounded(
            values - of_standards if self.relative else values, self.rule, self.bounds, obstacles
        )
        return [
            result._replace(caveat=caveat) if doubt and not result.obstacle else result
            for result, doubt in zip(results, doubts, strict=True)
        ]

    def _strengths(self, pairs: Pairs, method: Method) -> tuple[Floats, list[bool]]:
        found = [
            strength(standard.colour, sample.colour, method, self.viewing)
            if standard.colour.grid and sample.colour.grid
            else (np.nan, False)
            for standard, sample in zip(pairs.standards, pairs.samples, strict=True)
        ]
        return floats([value for value, _doubt in found]), [doubt for _value, doubt in found]

    def shown(self, result: Result) -> str:
        text = self.rule.show(result.value or 0, self.bounds)
        return with_sign(text) if self.relative else text.replace("-", "−")

    def why_undefined(self) -> str:
        index = INDICES[self.index]
        both = (
            _(" The standard needs these readings too.") if self.relative and index.backings else ""
        )
        return f"{index.label}: {_(index.needs)}{both}" if index.needs else super().why_undefined()

    def cautions(self) -> list[str]:
        index = INDICES[self.index]
        if index.on_xyz and np.isnan(index.on_xyz(self.viewing.white, self.viewing)):
            return [self.why_undefined()]
        if self.index in _CIE and self.viewing.key[0] != "D65":
            return [_("CIE whiteness and tint are meant for D65.")]
        return []

    def _own_json(self) -> dict[str, Any]:
        return {
            "index": self.index,
            "relative": self.relative,
            "bounds": [self.bounds.low, self.bounds.high],
        }

    @classmethod
    def _own_fields(cls, data: dict[str, Any]) -> dict[str, Any]:
        return {
            "index": data["index"],
            "relative": data["relative"],
            "bounds": Bounds(*data["bounds"]),
        }
