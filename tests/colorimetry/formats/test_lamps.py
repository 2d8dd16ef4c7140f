import numpy as np
import pytest
from pytest import approx

from colorimetry.colours import Colour
from colorimetry.errors import BadInput
from colorimetry.formats.lamps import read_lamp
from colorimetry.illuminants import Viewing, _table
from colorimetry.spectra import Grid
from tests.files import bump, csv_of, flat_lamp, lab_of, workbook

TL84 = list(
    zip(
        _table("illuminants.csv")["nm"].tolist(),
        _table("illuminants.csv")["F11"].tolist(),
        strict=True,
    )
)


@pytest.mark.parametrize(
    "data",
    [
        csv_of(("Wavelength", "Power"), *TL84),
        csv_of(*TL84, delimiter=";").replace(b".", b","),
        csv_of(*zip(*TL84, strict=True), delimiter="\t"),
        workbook(Lamp=TL84),
        b"SPECT\nBEGIN_DATA_FORMAT\n%bEND_DATA_FORMAT\nBEGIN_DATA\n%bEND_DATA"
        % (
            csv_of([f"SPEC_{nm:g}" for nm, _ in TL84], delimiter=" "),
            csv_of([p for _, p in TL84], delimiter=" "),
        ),
    ],
    ids=["csv", "decimal commas", "across", "workbook", "cgats"],
)
def test_an_uploaded_lamp_gives_what_the_built_in_one_does(data):
    assert lab_of(bump(), Viewing("Shop", 10, read_lamp(data))) == approx(
        lab_of(bump(), Viewing("F11", 10)), abs=1e-5
    )


def test_a_finely_measured_lamps_peak_is_not_missed_by_5_nm_data():
    lamp = read_lamp(csv_of(*((nm / 2, 200 if nm == 1094 else 1) for nm in range(760, 1561))))
    fine, coarse = (
        Colour.spectrum(
            np.array(bump(wavelengths=range(400, 701, step))) / 100,
            Grid(400, step, 300 // step + 1),
        ).lab(Viewing("Shop", 10, lamp))
        for step in (1, 5)
    )
    assert coarse == approx(fine, abs=0.03)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (csv_of(*TL84[20:]), "400 to 700"),
        (csv_of(*TL84[::4]), "every 10 nm"),
        (csv_of(*((nm, 0) for nm, _ in TL84)), "all zeros"),
        (csv_of(*((nm, 1, 2) for nm, _ in TL84)), "one lamp only"),
        (flat_lamp().replace(b"500,100", b"500,nan"), "not a number"),
    ],
    ids=range(5),
)
def test_bad_lamps(data, cause):
    with pytest.raises(BadInput, match=cause):
        read_lamp(data)
