"""A measured colour, in whichever form it was given, and its Lab."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from colorimetry import spaces
from colorimetry.arrays import Floats, floats
from colorimetry.errors import BadInput
from colorimetry.i18n import gettext as _
from colorimetry.illuminants import Viewing, filter_factors
from colorimetry.spectra import Bandpass, Grid, weights

# Noise takes a black slightly below zero; fluorescence takes a colour well above one.
LEAST_REFLECTANCE, MOST_REFLECTANCE = -0.01, 3.0
# Stored values are rounded here, so that 5.41 % is kept as 0.0541 and not as 0.054100000000000002.
STORED_DECIMALS = 10


class Space(StrEnum):
    SPECTRUM = "spectrum"
    LAB = "lab"
    XYZ = "xyz"
    FILTER = "filter"


_RANGES = {
    Space.LAB: (("L*", 0, 130), ("a*", -200, 200), ("b*", -200, 200)),
    Space.XYZ: (("X", 0, 300), ("Y", 0, 200), ("Z", 0, 300)),
    Space.FILTER: (("Rx", 0, 300), ("Ry", 0, 200), ("Rz", 0, 300)),
}


@dataclass(frozen=True, slots=True, eq=False)
class Colour:
    """A spectrum on a grid, or three coordinates under one viewing.

    Build one with `spectrum` or `coordinates`, which refuse impossible values.
    """

    space: Space
    values: Floats
    grid: Grid | None = None
    bandpass: Bandpass = Bandpass.CORRECTED
    viewing: Viewing | None = None
    # Coordinates that the same record gave under further illuminants.
    others: tuple["Colour", ...] = ()

    @classmethod
    def spectrum(
        cls, values: ArrayLike, grid: Grid, bandpass: Bandpass = Bandpass.CORRECTED
    ) -> Self:
        reflectance = floats(values)
        _check_reflectance(reflectance, grid)
        return cls(Space.SPECTRUM, reflectance.round(STORED_DECIMALS) + 0.0, grid, bandpass)

    @classmethod
    def spectra(cls, rows: Floats, grid: Grid, bandpass: Bandpass) -> list[Self | None]:
        """As `spectrum` for many at once, with None for each that it would refuse."""
        peaks = rows.max(axis=1)
        possible = (
            (rows.min(axis=1) >= LEAST_REFLECTANCE) & (peaks <= MOST_REFLECTANCE) & (peaks > 0)
        )
        return [
            cls(Space.SPECTRUM, row, grid, bandpass) if is_possible else None
            for row, is_possible in zip(
                rows.round(STORED_DECIMALS) + 0.0, possible.tolist(), strict=True
            )
        ]

    @classmethod
    def coordinates(cls, space: Space, values: ArrayLike, viewing: Viewing) -> Self:
        three = floats(values).round(STORED_DECIMALS) + 0.0
        for value, (name, least, most) in zip(three, _RANGES[space], strict=True):
            if not least <= value <= most:
                raise BadInput(
                    _(
                        "%(name)s = %(value)g is impossible: it must lie between %(least)s and "
                        "%(most)s. Check the value and the order of the columns."
                    )
                    % {"name": name, "value": value, "least": least, "most": most}
                )
        if space is Space.FILTER:
            filter_factors(viewing)
        return cls(space, three, viewing=viewing)

    def under(self, viewing: Viewing) -> "Colour | None":
        """The form of this colour that has a Lab under `viewing`, if any has."""
        if self.space is Space.SPECTRUM or self.viewing == viewing:
            return self
        return next((other for other in self.others if other.viewing == viewing), None)

    def lab(self, viewing: Viewing) -> Floats | None:
        return floats(labs([self], viewing)[0]) if self.under(viewing) else None

    def to_json(self) -> dict[str, Any]:
        data: dict[str, Any] = {"space": str(self.space)}
        if self.grid:
            data.update(start=self.grid.start, step=self.grid.step, bandpass=str(self.bandpass))
        if self.viewing:
            data |= {"illuminant": self.viewing.illuminant, "observer": self.viewing.observer}
        data["values"] = self.values.tolist()
        if self.others:
            data["others"] = [other.to_json() for other in self.others]
        return data

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        space, values = Space(data["space"]), floats(data["values"])
        if space is Space.SPECTRUM:
            grid = Grid(data["start"], data["step"], len(values))
            return cls(space, values, grid, Bandpass(data["bandpass"]))
        others = tuple(cls.from_json(other) for other in data.get("others", ()))
        viewing = Viewing(data["illuminant"], data["observer"])
        return cls(space, values, viewing=viewing, others=others)


def _check_reflectance(reflectance: Floats, grid: Grid) -> None:
    if reflectance.shape != (grid.count,):
        raise BadInput(
            _("The spectrum has %(found)d values for %(wanted)d wavelengths. Export it again.")
            % {"found": reflectance.size, "wanted": grid.count}
        )
    peak = reflectance.max()
    if not (reflectance.min() >= LEAST_REFLECTANCE and peak <= MOST_REFLECTANCE):
        possible = (reflectance >= LEAST_REFLECTANCE) & (reflectance <= MOST_REFLECTANCE)
        index = int(possible.argmin())
        raise BadInput(
            _(
                "A reflectance of %(value)g %% at %(nm)d nm is impossible. Check the value, or "
                "calibrate and measure again."
            )
            % {"value": reflectance[index] * 100, "nm": grid.wavelengths[index]}
        )
    if peak <= 0:
        raise BadInput(_("Every value in the spectrum is zero. Measure the sample again."))


def common_spectra(*colours: Colour) -> tuple[range, Floats]:
    """The wavelengths from 400 to 700 nm that all these spectra have, and a row for each."""
    grids = [each.grid for each in colours if each.grid]
    step, end = max(each.step for each in grids), min(700, *(each.end for each in grids))
    # Every grid holds the nodes of the coarser ones.
    rows = [
        colour.values[
            (400 - grid.start) // grid.step : (end - grid.start) // grid.step + 1 : step
            // grid.step
        ]
        for colour, grid in zip(colours, grids, strict=True)
    ]
    return range(400, end + 1, step), floats(rows)


def spectra_to_lab(
    rows: Floats, viewing: Viewing, grid: Grid, bandpass: Bandpass = Bandpass.CORRECTED
) -> Floats:
    matrix = weights(viewing, grid, bandpass)
    # Unlike BLAS, einsum sums each row the same way whatever else is in the array, so equal
    # spectra give equal Lab to the last bit.
    xyz = np.einsum("ij,kj->ik", np.ascontiguousarray(rows), matrix.T.copy())
    return spaces.xyz_to_lab(xyz, matrix.sum(axis=0))


def labs(colours: Sequence[Colour], viewing: Viewing) -> Floats:
    """Each colour's Lab under `viewing`; a row of NaN where it belongs to another viewing."""
    alike: dict[tuple[Space, Grid | None, Bandpass], dict[int, Floats]] = defaultdict(dict)
    for index, colour in enumerate(colours):
        if form := colour.under(viewing):
            alike[form.space, form.grid, form.bandpass][index] = form.values
    result = np.full((len(colours), 3), np.nan)
    for (space, grid, bandpass), members in alike.items():
        values = floats(list(members.values()))
        if grid:
            values = spectra_to_lab(values, viewing, grid, bandpass)
        elif space is Space.XYZ:
            values = spaces.xyz_to_lab(values, viewing.white)
        elif space is Space.FILTER:
            factors = filter_factors(viewing)
            white = spaces.filter_to_xyz((100, 100, 100), factors)
            values = spaces.xyz_to_lab(spaces.filter_to_xyz(values, factors), white)
        result[list(members)] = values
    return result
