import csv
import io
from collections.abc import Iterable, Sequence

from colorimetry.formats.writers.values import Named, all_conditions, is_uncorrected, own_lab, spelt
from colorimetry.spectra import Grid

_LAB = ("Illuminant", "Observer", "L*", "a*", "b*")
_DETAILS = ("Name", "Role", "Measured", "Conditions", "Instrument", "Serial number", "Bandpass")


def as_text(cell: str) -> str:
    """With an apostrophe before anything that a spreadsheet would run as a formula."""
    return f"'{cell}" if cell.lstrip("'").startswith(("=", "+", "-", "@", "\t", "\r")) else cell


def write(standards: Sequence[Named]) -> bytes:
    """The headings come again for each range of wavelengths."""
    tables: dict[Grid | None, list[Sequence[object]]] = {}
    for name, reading in standards:
        colour, instrument = reading.colour, reading.instrument
        viewing, lab = own_lab(colour)
        measured = reading.measured_at.isoformat() if reading.measured_at else ""
        details = (
            name,
            "standard",
            measured,
            all_conditions(reading),
            instrument.model,
            instrument.serial,
        )
        tables.setdefault(colour.grid, [[*_DETAILS, *_LAB, *_percent(colour.grid)]]).append(
            [
                *map(as_text, details),
                "uncorrected" * is_uncorrected(colour),
                *(viewing.illuminant, viewing.observer, *spelt(lab)),
                *(spelt(colour.values, 100) if colour.grid else ()),
            ]
        )
    return _csv(row for rows in tables.values() for row in rows)


def blank_template() -> bytes:
    details = ("Name", "Standard", "Lot", "Order", "Roll", "Measured", "Conditions")
    return _csv([[*details, *_LAB, *_percent(Grid(400, 10, 31))]])


def _percent(grid: Grid | None) -> list[str]:
    return [f"{nm} nm (%)" for nm in grid.wavelengths] if grid else []


def _csv(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    # Excel takes a file for UTF-8 only if it has the mark.
    return text.getvalue().encode("utf-8-sig")
