"""Spectrometers' own exports, as their makers and users describe them. The values are made up."""

import numpy as np
import pytest
from pytest import approx

from tests.colorimetry.formats.expect import clean, lab
from tests.colorimetry.formats.layouts import known_lab, known_spectrum

NM = np.arange(350, 800.1, 2.5)
R = known_spectrum(NM, 1)
LAMP = 20_000 + 40 * (NM - 350)


def rows(pattern, *columns, nm=NM, step=1):
    return "".join(
        pattern.format(*each) + "\n" for each in list(zip(nm, *columns, strict=True))[::step]
    )


EXPORTS = {
    "Avantes AvaSoft": "\nIntegration time [ms]: 100,000\nAveraging Nr. [scans]: 1\n"
    "Data measured with spectrometer [name]: 0000000U1\n"
    "Wave   ;Sample   ;Dark     ;Reference;Reflectance\n"
    "[nm]   ;[counts] ;[counts] ;[counts] ;[%]\n\n"
    + rows(" {:.2f};{:9.3f};  900.000;{:9.3f};{:.5f}", 900 + R * LAMP, 900 + LAMP, 100 * R).replace(
        ".", ","
    ),
    "JASCO": "TITLE\tLeaf\nDATA TYPE\nORIGIN\tJASCO\nDATE\t23/06/01\nXUNITS\tNANOMETERS\n"
    "YUNITS\tABSORBANCE\nFIRSTX\t800\nLASTX\t350\nNPOINTS\t181\nDELTAX\t-2.5\nXYDATA\n"
    + rows("{:g}\t{:.6f}", -np.log10(R), step=-1)
    + "\n[Comments]\nSample name\tLeaf\nBandwidth\t2.0 nm\n",
    "Shimadzu UVProbe": '"leaf - RawData"\n"Wavelength nm."\t"Abs."\n'
    + rows("{:.2f}\t{:.5f}", -np.log10(R)).replace(".", ","),
    "Spectral Evolution": "Comment: \nInstrument: PSR+_SN0000\nMeasurement: REFLECTANCE\n"
    "Date: 08/15/2026,08/15/2026\nUnits: W/m^2/sr/nm\nChannels: 181\nData:\n"
    "Wvl\tRad. (Ref.)\tRad. (Target)\tReflect. %\n"
    + rows("{:.1f}\t{:.6E}\t{:.6E}\t{:.4f}", LAMP / 9e4, R * LAMP / 9e4, 100 * R),
    "ECOSTRESS library": "Name: Leaf\nType: vegetation\nMeasurement: Bidirectional reflectance\n"
    "First Column: X\nSecond Column: Y\nX Units: Wavelength (micrometers)\n"
    "Y Units: Reflectance (percentage)\nFirst X Value: 0.35\nNumber of X Values: 181\n\n"
    + rows(" {:.4f}\t {:.4f}", 100 * R, nm=NM / 1000),
    "Spectra Vista": "/*** Spectra Vista SIG Data ***/\nname= leaf.sig\n"
    "instrument= HR-1024i: 0000\n"
    "integration= 50, 50, 25, 25, 10, 10\nunits= Radiance, Radiance\ngpstime= ,\ndata=\n"
    + rows("{:.1f}  {:.2f}  {:.2f}  {:.3f}", LAMP, R * LAMP, 100 * R),
    "JCAMP-DX, in pairs": "##TITLE=Leaf\n##JCAMP-DX=5.01\n##DATA TYPE=UV/VIS SPECTRUM\n"
    "##XUNITS=NANOMETERS\n##YUNITS=ABSORBANCE\n##XFACTOR=1\n##YFACTOR=0.001\n##XYPOINTS=(XY..XY)\n"
    + rows("{:.1f}, {:.2f}", -1000 * np.log10(R))
    + "##END=\n",
    "JCAMP-DX, several to a line": "##TITLE=Leaf\n##JCAMP-DX=4.24\n##XUNITS=NANOMETERS\n"
    "##YUNITS=TRANSMITTANCE\n##FIRSTX=350\n##LASTX=797.5\n##NPOINTS=180\n##XYDATA=(X++(Y..Y))\n"
    + rows("{:g} {:.5f} {:.5f} {:.5f}", R[:180:3], R[1:180:3], R[2:180:3], nm=NM[:180:3])
    + "##END=\n",
    "B&W Tek BWSpec": "File Version;BWSpec4.11_1\nDate;2025-02-19 12:06:04\naverage number;5\n"
    "Pixel;Wavelength;Wavenumber;Raman Shift;Dark;Reference;Raw data #1;Dark Subtracted #1;%TR #1;"
    "Absorbance #1;\n"
    + rows(
        "{1};{0:.3f};{2:.2f};{3:.2f};900;{4:.1f};{5:.1f};{6:.1f};{7:.4f};{8:.5f};",
        *(range(181), 1e7 / NM, 12_739 - 1e7 / NM, LAMP + 900, R * LAMP + 900, R * LAMP, 100 * R),
        -np.log10(R),
    ).replace(".", ","),
    "Wasatch ENLIGHTEN": "Technique,Reflectance\nCCD Gain,1.9\nPixel Count,181\n\n"
    "Pixel,Wavelength,Wavenumber,Processed,Raw,Dark,Reference\n"
    + rows("{1},{0:.2f},0.00,{2:.4f},{3:.1f},900,{4:.1f}", range(181), 100 * R, R * LAMP, LAMP),
    "Vernier": '"Latest: Wavelength (nm)","Latest: Absorbance"\n'
    + rows("{:.1f},{:.6f}", -np.log10(R)),
}


@pytest.mark.parametrize("maker", EXPORTS)
def test_only_the_sample_is_read(maker):
    [record] = clean(EXPORTS[maker])
    assert lab(record) == approx(known_lab(1), abs=0.05)
