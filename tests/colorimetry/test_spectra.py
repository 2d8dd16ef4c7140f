import numpy as np
import pytest
from pytest import approx

from colorimetry.colours import Colour, Space, labs
from colorimetry.errors import BadInput
from colorimetry.illuminants import DAYLIGHT, ILLUMINANTS, Viewing, stimulus
from colorimetry.spectra import Bandpass, Grid, weights
from tests.shared import columns, reference

GRID = Grid(400, 10, 31)
SPECTRA = {
    "flat_0.5": lambda nm: 0.5 + 0 * nm,
    "ramp_up": lambda nm: 0.05 + 0.8 * (nm - 400) / 300,
    "bump_520": lambda nm: 0.05 + 0.6 * np.exp(-(((nm - 520) / 50) ** 2)),
}


def spectrum(name, grid=GRID):
    return Colour.spectrum(SPECTRA[name](np.array(grid.wavelengths)), grid)


@pytest.mark.parametrize("row", reference("spectral_to_xyz_computed.csv"))
def test_spectra_to_xyz_and_lab(row):
    viewing, colour = Viewing(row["illuminant"], int(row["observer"])), spectrum(row["spectrum"])
    xyz = colour.values @ weights(viewing, GRID, Bandpass.CORRECTED)
    assert xyz == approx(columns(row, "X", "Y", "Z"), abs=0.001)
    assert colour.lab(viewing) == approx(columns(row, "L", "a", "b"), abs=0.001)


@pytest.mark.parametrize(("bandpass", "name"), [("corrected", "table5"), ("uncorrected", "table6")])
def test_weights_for_daylight(bandpass, name):
    rows = reference("weights_d65_10deg_10nm_computed.csv")
    expected = np.array([[row[f"W{axis}_{name}"] for axis in "xyz"] for row in rows])
    assert weights(DAYLIGHT, Grid(360, 10, 43), Bandpass(bandpass)) == approx(expected, abs=1e-6)


@pytest.mark.parametrize("row", reference("white_points.csv"))
def test_whites(row):
    viewing = Viewing(row["illuminant"], int(row["observer"]))
    assert viewing.white == approx(columns(row, "Xn", "Yn", "Zn"))
    assert stimulus(viewing).sum(axis=0) == approx(viewing.white, abs=0.008)


@pytest.mark.parametrize("illuminant", ILLUMINANTS)
@pytest.mark.parametrize("step", [1, 5, 10, 20])
@pytest.mark.parametrize("bandpass", Bandpass)
def test_a_flat_spectrum_is_neutral(illuminant, step, bandpass):
    grid = Grid(400, step, 300 // step + 1)
    grey = Colour.spectrum(np.full(grid.count, 0.5), grid, bandpass)
    assert grey.lab(Viewing(illuminant, 10)) == approx([76.0693, 0, 0], abs=1e-4)


@pytest.mark.parametrize(("step", "within"), [(5, 0.01), (10, 0.02), (20, 0.3)])
def test_a_smooth_spectrum_gives_one_colour_at_any_step(step, within):
    fine = spectrum("bump_520", Grid(400, 1, 301)).lab(DAYLIGHT)
    coarse = spectrum("bump_520", Grid(400, step, 300 // step + 1)).lab(DAYLIGHT)
    assert np.linalg.norm(fine - coarse) < within


def test_a_colour_does_not_depend_on_its_neighbours_in_the_file():
    colours = [spectrum(name) for name in SPECTRA] * 500
    assert (labs(colours, DAYLIGHT)[2::3] == colours[2].lab(DAYLIGHT)).all()


def test_lab_is_never_converted_to_another_light():
    assert Colour.coordinates(Space.LAB, (50, 1, 2), Viewing("A", 10)).lab(DAYLIGHT) is None


def test_trade_names():
    assert Viewing("tl 84", 10) == Viewing("F11", 10)
    assert Viewing("CWF", 2) == Viewing("F2", 2)
    with pytest.raises(BadInput, match="not a known illuminant"):
        Viewing("D66", 10)


@pytest.mark.parametrize("value", [np.nan, np.inf, -0.5, 4.0])
def test_an_impossible_reflectance_is_refused_by_wavelength(value):
    with pytest.raises(BadInput, match="at 450 nm is impossible"):
        Colour.spectrum([0.5] * 5 + [value] + [0.5] * 25, GRID)


@pytest.mark.parametrize("lab", [(np.nan, 0, 0), (-1, 0, 0), (50, np.inf, 0), (50, 0, 900)])
def test_impossible_lab_is_refused(lab):
    with pytest.raises(BadInput, match="impossible"):
        Colour.coordinates(Space.LAB, lab, DAYLIGHT)
