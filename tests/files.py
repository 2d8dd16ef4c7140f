"""Made-up readings, written the way instruments write them."""

import io

import numpy as np
import xlsxwriter
from django.core.files.uploadedfile import SimpleUploadedFile

from colorimetry.colours import Colour
from colorimetry.illuminants import DAYLIGHT
from colorimetry.spectra import Grid

NM = list(range(400, 701, 10))

# A red, a navy, a yellow, a grey and a teal.
STANDARDS = [(45, 50, 25), (22, 3, -18), (88, -2, 60), (60, 0.3, -0.2), (50, -30, -8)]


def bump(centre=520, height=60.0, floor=5.0, wavelengths=NM):
    """A green, in percent, to two decimals."""
    curve = floor + height * np.exp(-(((np.array(wavelengths) - centre) / 50) ** 2))
    return curve.round(2).tolist()


def lab_of(percent, viewing=DAYLIGHT):
    return Colour.spectrum(np.array(percent) / 100, Grid(400, 10, 31)).lab(viewing).tolist()


def csv_of(*rows, delimiter=",") -> bytes:
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows).encode()


def lab_csv(labs, standard="", light=("D65", 10)):
    headings = ("Name", "Standard", "Illuminant", "Observer", "L*", "a*", "b*")
    return csv_of(headings, *((name, standard, *light, *lab) for name, lab in labs.items()))


def qtx_block(name, percent=None, standard=None, **keys):
    """A batch if it names a standard, and otherwise a standard."""
    values = {
        "NAME": name,
        "DATETIME": 1700000000,
        "REFLPOINTS": 31,
        "REFLINTERVAL": 10,
        "REFLLOW": 400,
        "R": ",".join(map(str, percent or bump())),
    } | keys
    head = "[STANDARD_DATA 0]\n" if standard is None else f"[BATCH_DATA 0]\nSTD_NAME={standard}\n"
    prefix = "STD" if standard is None else "BAT"
    return head + "".join(f"{prefix}_{key}={value}\n" for key, value in values.items())


def qtx(*blocks) -> bytes:
    return "".join(blocks).encode()


def workbook(**sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return file.getvalue()


def upload_of(content, name="readings.csv"):
    return SimpleUploadedFile(name, content)


def flat_lamp(tilt=0):
    return csv_of(("nm", "Power"), *((nm, 100 + tilt * (nm - 380)) for nm in range(380, 781, 5)))
