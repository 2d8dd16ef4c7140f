import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.timing import best, report
from colorimetry.arrays import floats
from colorimetry.colours import Colour, labs, spectra_to_lab
from colorimetry.formulas import Formula
from colorimetry.illuminants import DAYLIGHT
from colorimetry.spectra import Grid
from portal.demo.dyehouse import WAVELENGTHS, Dyeing, reflectance


def spectra(count: int, seed: int = 1) -> np.ndarray:
    noise = np.random.default_rng(seed).normal(1, 0.01, (count, len(WAVELENGTHS)))
    return (reflectance(Dyeing("", "Sage")) * noise).round(4)


def labs_by_colour_science(values: np.ndarray) -> np.ndarray:
    import colour

    observer = "CIE 1964 10 Degree Standard Observer"
    many = colour.MultiSpectralDistributions(values.T, WAVELENGTHS)
    xyz = colour.msds_to_XYZ(
        many, colour.MSDS_CMFS[observer], colour.SDS_ILLUMINANTS["D65"], method="ASTM E308"
    )
    return floats(colour.XYZ_to_Lab(xyz / 100, colour.CCS_ILLUMINANTS[observer]["D65"]))


def run() -> None:
    from colour import difference
    from skimage import color

    random = np.random.default_rng(1)
    one = random.uniform((10, -60, -60), (90, 60, 60), (1_000_000, 3))
    other = one + random.normal(0, 1, one.shape)
    for formula, rivals in (
        (Formula(), (difference.delta_E_CMC, partial(color.deltaE_cmc, kL=2))),
        (Formula("de2000", (1, 1, 1)), (difference.delta_E_CIE2000, color.deltaE_ciede2000)),
    ):
        ours = best(partial(formula.difference, one, other, DAYLIGHT))
        theirs = min(best(partial(rival, one, other)) for rival in rivals)
        report(
            f"{formula}, 1M pairs", f"{theirs / ours:.1f} times the faster library ({ours:.3f} s)"
        )

    values = spectra(2000)
    colours = [Colour.spectrum(each, Grid(400, 10, 31)) for each in values]
    theirs = best(lambda: labs_by_colour_science(values), 2)
    for what, work in (
        ("an array", lambda: spectra_to_lab(values, DAYLIGHT, Grid(400, 10, 31))),
        ("readings of any form", lambda: labs(colours, DAYLIGHT)),
    ):
        report(f"Spectra to Lab, {what}", f"{theirs / best(work, 20):,.0f} times colour-science")

    command = [
        str(Path(sys.executable).with_name("shadebook")),
        "diff",
        "--standard",
        "45,50,25",
        "--batch",
        "46,50,27",
    ]
    report(
        "shadebook diff", f"{best(lambda: subprocess.run(command, capture_output=True), 7):.2f} s"
    )
