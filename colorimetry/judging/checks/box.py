from dataclasses import dataclass
from typing import Any, Literal

from numpy.typing import ArrayLike

from colorimetry.arrays import Floats
from colorimetry.differences import cielab, lch_differences
from colorimetry.i18n import gettext as _
from colorimetry.judging.checks.base import Check
from colorimetry.judging.checks.results import Pairs, Result, bounded
from colorimetry.judging.rule import Bounds, with_sign, worst

AXES = {"lab": ("ΔL*", "Δa*", "Δb*"), "lch": ("ΔL*", "ΔC*", "ΔH*")}


@dataclass(frozen=True, kw_only=True)
class BoxCheck(Check):
    """Limits on each of three plain CIELAB differences."""

    kind = "box"

    axes: Literal["lab", "lch"] = "lch"
    bounds: tuple[Bounds, ...]

    def __post_init__(self) -> None:
        for each in self.bounds:
            self.rule.require_room(each)

    @property
    def method(self) -> str:
        return _("Box %(axes)s %(viewing)s") % {
            "axes": " ".join(AXES[self.axes]),
            "viewing": self.viewing,
        }

    @property
    def limits(self) -> str:
        return "; ".join(
            f"{axis} {each}" for axis, each in zip(AXES[self.axes], self.bounds, strict=True)
        )

    def differences(self, standard: ArrayLike, sample: ArrayLike) -> Floats:
        return (
            lch_differences(standard, sample)
            if self.axes == "lch"
            else cielab(standard, sample).components
        )

    def make(self, pairs: Pairs) -> list[Result]:
        differences, obstacles = (
            self.differences(*pairs.labs(self.viewing)),
            pairs.obstacles(self.viewing),
        )
        by_axis = [
            bounded(differences[:, at], self.rule, each, obstacles)
            for at, each in enumerate(self.bounds)
        ]
        return [
            axes[0]
            if axes[0].obstacle
            else Result(worst(each.outcome for each in axes), components=tuple(values))
            for values, *axes in zip(differences.tolist(), *by_axis, strict=True)
        ]

    def shown(self, result: Result) -> str:
        return "; ".join(
            f"{axis} {with_sign(self.rule.show(value, bounds))}"
            for axis, value, bounds in zip(
                AXES[self.axes], result.components or (), self.bounds, strict=True
            )
        )

    def _own_json(self) -> dict[str, Any]:
        return {"axes": self.axes, "bounds": [[each.low, each.high] for each in self.bounds]}

    @classmethod
    def _own_fields(cls, data: dict[str, Any]) -> dict[str, Any]:
        return {"axes": data["axes"], "bounds": tuple(Bounds(*each) for each in data["bounds"])}
