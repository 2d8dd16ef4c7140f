"""The difference formulas that terms may name, with their parameters."""

from dataclasses import dataclass
from typing import Any, Self

from numpy.typing import ArrayLike

from colorimetry import differences
from colorimetry.errors import BadInput
from colorimetry.i18n import gettext as _

LEAST_WEIGHT, MOST_WEIGHT = 0.1, 10.0


@dataclass(frozen=True, slots=True)
class Cmc:
    l: float = 2.0
    c: float = 1.0

    def __post_init__(self) -> None:
        if not all(LEAST_WEIGHT <= weight <= MOST_WEIGHT for weight in (self.l, self.c)):
            raise BadInput(_("CMC's l and c must each lie between 0.1 and 10."))

    def __str__(self) -> str:
        return f"CMC({self.l:g}:{self.c:g})"

    def difference(self, standard: ArrayLike, sample: ArrayLike) -> differences.Difference:
        return differences.cmc(standard, sample, self.l, self.c)

    def to_json(self) -> dict[str, Any]:
        return {"name": "cmc", "l": self.l, "c": self.c}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        return cls(data["l"], data["c"])


Formula = Cmc


def formula_from_json(data: dict[str, Any]) -> Formula:
    return {"cmc": Cmc}[data["name"]].from_json(data)


def parse_formula(text: str) -> Formula:
    """Read the command line's spelling, such as cmc:2:1."""
    name, *parameters = text.strip().lower().split(":")
    try:
        numbers = [float(parameter) for parameter in parameters]
    except ValueError:
        numbers = None
    if name != "cmc" or numbers is None or len(numbers) not in (0, 2):
        raise BadInput(_("“%s” is not a known formula. Write cmc:L:C, such as cmc:2:1.") % text)
    return Cmc(*numbers)
