from dataclasses import dataclass
from typing import Any

from colorimetry.errors import BadInput
from colorimetry.i18n import gettext as _
from colorimetry.illuminants import Viewing
from colorimetry.indices.metamerism import Correction, metamerism
from colorimetry.judging.checks.base import Check
from colorimetry.judging.checks.results import Obstacle, Pairs, Result, bounded
from colorimetry.judging.rule import Bounds


@dataclass(frozen=True, kw_only=True)
class MetamerismCheck(Check):
    """`viewing` is the reference light."""

    kind = "metamerism"

    test: Viewing
    correction: Correction = "additive"
    limit: float = 1.0

    def __post_init__(self) -> None:
        self._require_limit(self.limit)
        if self.test == self.viewing or self.test.observer != self.viewing.observer:
            raise BadInput(_("Metamerism needs two different lights, and one observer."))

    @property
    def method(self) -> str:
        correction = _("additive") if self.correction == "additive" else _("multiplicative")
        names = {"reference": self.viewing.illuminant, "test": self.test, "correction": correction}
        return _("Metamerism %(reference)s to %(test)s, %(correction)s") % names

    @property
    def limits(self) -> str:
        return str(Bounds(high=self.limit))

    @property
    def viewings(self) -> tuple[Viewing, ...]:
        return self.viewing, self.test

    def make(self, pairs: Pairs) -> list[Result]:
        values = metamerism(pairs.labs(self.viewing), pairs.labs(self.test), self.correction)
        return bounded(values, self.rule, Bounds(high=self.limit), pairs.obstacles(*self.viewings))

    def shown(self, result: Result) -> str:
        return self.rule.show(result.value or 0, Bounds(high=self.limit))

    def why_not(self, obstacle: Obstacle) -> str:
        if obstacle is Obstacle.STANDARD_VIEWING:
            return _("Metamerism needs spectra, and the standard has only Lab or XYZ.")
        if obstacle is Obstacle.SAMPLE_VIEWING:
            return _("Metamerism needs spectra, and the reading has only Lab or XYZ.")
        return super().why_not(obstacle)

    def _own_json(self) -> dict[str, Any]:
        return {"test": self.test.to_json(), "correction": self.correction, "limit": self.limit}

    @classmethod
    def _own_fields(cls, data: dict[str, Any]) -> dict[str, Any]:
        return {
            "test": Viewing.from_json(data["test"]),
            "correction": data["correction"],
            "limit": data["limit"],
        }
