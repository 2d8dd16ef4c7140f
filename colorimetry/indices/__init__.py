"""The indices that terms may limit, by the names under which they are signed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from colorimetry.arrays import Floats, floats
from colorimetry.colours import Colour, labs
from colorimetry.i18n import gettext as _
from colorimetry.i18n import mark
from colorimetry.illuminants import Viewing
from colorimetry.indices import hiding, whiteness
from colorimetry.indices.strength import Method
from colorimetry.readings import Backing, Reading
from colorimetry.spaces import lab_to_xyz


@dataclass(frozen=True)
class Index:
    """It is worked out on XYZ, on the readings over `backings`, or on K/S by `strength`."""

    name: str
    # What it needs, said when it cannot be worked out.
    needs: str = ""
    on_xyz: Callable[[Floats, Viewing], Floats] | None = None
    on_backings: Callable[..., Floats] | None = None
    backings: tuple[Backing, ...] = ()
    strength: Method | None = None

    @property
    def label(self) -> str:
        return _(self.name)


_TWO_SPECTRA = mark(
    "This index needs the spectra of the standard and the batch. The standard must absorb some "
    "light."
)

INDICES = {
    "cie_whiteness": Index(mark("CIE whiteness"), on_xyz=whiteness.cie_whiteness),
    "tint": Index(mark("CIE tint"), on_xyz=whiteness.tint),
    "berger": Index(
        mark("Berger whiteness"),
        mark("This index is defined only under D65, C and A."),
        whiteness.berger,
    ),
    "lange": Index(mark("Lange's whiteness"), on_xyz=whiteness.lange),
    "yellowness": Index(
        mark("Yellowness, ASTM E313"),
        mark("This index is defined only under D65 and C, and not for black."),
        whiteness.yellowness,
    ),
    "yellowness_din": Index(
        mark("Yellowness, DIN 6167"),
        mark("This index is defined only under D65/10° and C/2°, and not for black."),
        partial(whiteness.yellowness, constants=whiteness.DIN_6167),
    ),
    "yellowness_d1925": Index(
        mark("Yellowness, ASTM D1925"),
        mark("This index is defined only under C/2°, and not for black."),
        partial(whiteness.yellowness, constants=whiteness.D1925),
    ),
    "opacity": Index(
        mark("Opacity"),
        mark("This index needs readings over black (R0) and of an opaque pile (Rinf)."),
        on_backings=hiding.opacity,
        backings=(Backing.BLACK, Backing.PILE),
    ),
    "contrast_ratio": Index(
        mark("Contrast ratio"),
        mark("This index needs readings over black (R0) and over white (Rw)."),
        on_backings=hiding.contrast_ratio,
        backings=(Backing.BLACK, Backing.WHITE),
    ),
    "transparency": Index(
        mark("Transparency"),
        mark(
            "This index needs readings over black (R0), over white (Rw) and of the white alone "
            "(Rb). Rw must not be darker than R0."
        ),
        on_backings=hiding.transparency,
        backings=(Backing.BLACK, Backing.WHITE, Backing.ALONE),
    ),
    "strength": Index(mark("Strength at peak absorption"), _TWO_SPECTRA, strength="max"),
    "strength_sum": Index(mark("Strength, sum of K/S"), _TWO_SPECTRA, strength="sum"),
    "strength_wsum": Index(mark("Strength, weighted sum of K/S"), _TWO_SPECTRA, strength="wsum"),
}


def luminous_reflectances(
    readings: Sequence[Reading], backing: Backing, viewing: Viewing
) -> Floats:
    """NaN where a reading has none over that backing."""
    given = [reading.backings.get(backing, np.nan) for reading in readings]
    values = floats([np.nan if isinstance(each, Colour) else each for each in given])
    colours = {at: each for at, each in enumerate(given) if isinstance(each, Colour)}
    values[list(colours)] = lab_to_xyz(labs(list(colours.values()), viewing), viewing.white)[:, 1]
    return values
