"""Terms to start from. Their limits are usual in each trade, and no standard sets them."""

from typing import NamedTuple

from colorimetry.formulas import Formula
from colorimetry.i18n import gettext as _
from colorimetry.illuminants import Viewing
from colorimetry.judging.checks import (
    BoxCheck,
    DifferenceCheck,
    IndexCheck,
    MetamerismCheck,
    RepeatsCheck,
)
from colorimetry.judging.rule import Bounds
from colorimetry.judging.terms import DEFAULT_REQUIREMENTS, Requirement, Terms


class Preset(NamedTuple):
    label: str
    terms: Terms


def presets() -> dict[str, Preset]:
    de2000, tungsten, tl84 = Formula("de2000"), Viewing("A", 10), Viewing("F11", 10)
    return {
        "daylight": Preset(_("CMC in daylight"), Terms()),
        "apparel": Preset(
            _("Apparel under three lights"),
            Terms(
                (
                    DifferenceCheck(),
                    DifferenceCheck(viewing=tl84),
                    DifferenceCheck(viewing=tungsten),
                )
            ),
        ),
        "paint": Preset(
            _("Gloss paint"),
            Terms(
                (
                    DifferenceCheck(formula=de2000, limit=0.8),
                    MetamerismCheck(test=tungsten, limit=0.5),
                    IndexCheck(index="contrast_ratio", bounds=Bounds(low=98), decides=False),
                )
            ),
        ),
        "plastic": Preset(
            _("Moulded plastic"),
            Terms(
                (
                    DifferenceCheck(formula=Formula("cmc", (1.3, 1))),
                    BoxCheck(bounds=(Bounds(-1, 1), Bounds(-1, 1), Bounds(-0.5, 0.5))),
                    RepeatsCheck(
                        least=3, spread=0.3, formula=Formula("cmc", (1.3, 1)), decides=False
                    ),
                )
            ),
        ),
        "print": Preset(
            _("Print"),
            Terms(
                (DifferenceCheck(formula=de2000, viewing=Viewing("D50", 2), limit=2),),
                (Requirement("geometry", "45/0"), *DEFAULT_REQUIREMENTS[1:3], Requirement("uv")),
            ),
        ),
        "paper": Preset(
            _("White paper"),
            Terms(
                (
                    DifferenceCheck(formula=de2000),
                    IndexCheck(index="cie_whiteness", relative=True, bounds=Bounds(-3, 3)),
                    IndexCheck(index="tint", relative=True, bounds=Bounds(-0.5, 0.5)),
                    IndexCheck(index="opacity", bounds=Bounds(low=90), decides=False),
                ),
                (*DEFAULT_REQUIREMENTS[:3], Requirement("uv")),
            ),
        ),
    }
