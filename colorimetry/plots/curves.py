"""Reflectance and K/S, each above its difference from the first curve."""

from collections.abc import Sequence

from colorimetry.arrays import Floats, floats, join
from colorimetry.colours import Colour, common_spectra
from colorimetry.i18n import gettext as _
from colorimetry.indices.strength import ks
from colorimetry.plots.canvas import INK, Panel, picture, reach, text

_STYLES = ((INK, ""), ("#24508f", "6 3"), ("#8a5a00", "2 2"), ("#6b2d7a", "8 3 2 3"))
MOST_CURVES = len(_STYLES)


def spectra_table(curves: Sequence[tuple[str, Colour]]) -> tuple[range, Floats, Floats]:
    """The wavelengths, and a row of percent and of K/S for each curve."""
    wavelengths, values = common_spectra(*(colour for _name, colour in curves))
    return wavelengths, 100 * values, ks(values)


def reflectance_and_ks(curves: Sequence[tuple[str, Colour]]) -> tuple[str, str]:
    """The standard comes first."""
    wavelengths, percent, absorbed = spectra_table(curves[:MOST_CURVES])
    names = [name for name, _colour in curves]
    return _plot(_("Reflectance, %"), wavelengths, percent, names), _plot(
        "K/S", wavelengths, absorbed, names
    )


def _plot(title: str, wavelengths: range, values: Floats, names: Sequence[str]) -> str:
    nm, gaps = floats(wavelengths), values[1:] - values[0]
    upper = Panel(
        40,
        22,
        376,
        170 if len(gaps) else 300,
        (400, 700),
        (min(0, values.min()), 1.25 * reach(values, 0.01)),
    )
    half = reach(gaps, 0.01)
    lower = Panel(40, 232, 376, 90, (400, 700), (-half, half))
    upper.grid()
    lower.grid(rows=4)
    for index, (row, name, (colour, dash)) in enumerate(zip(values, names, _STYLES, strict=False)):
        upper.line(join(nm, row), colour, 1.5, dash, name)
        if index:
            lower.line(join(nm, gaps[index - 1]), colour, 1.5, dash, name)
        if len(gaps):
            x, y = upper.left + 8 + 92 * index, upper.top + 10
            upper.parts.append(
                f'<path d="M{x} {y}h18" stroke="{colour}" '
                f'stroke-width="1.5" stroke-dasharray="{dash or "none"}"/>'
            )
            upper.parts.append(text(x + 22, y + 4, name[:12], "start", colour))
    upper.caption(_("%s, by wavelength in nm") % title)
    lower.caption(_("Difference from the standard"))
    return picture(430, 342, title, (upper, lower) if len(gaps) else (upper,))
