"""Datacolor QTX: blocks of KEY=value lines under [STANDARD_DATA] and [BATCH_DATA]."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from colorimetry.conditions import UNSTATED, Conditions, parse_conditions
from colorimetry.errors import BadInput
from colorimetry.formats.contents import Contents, Coordinates, Draft
from colorimetry.formats.lights import stated_light
from colorimetry.formats.numbers import (
    number,
    spectrum_values,
    stated_bandpass,
    stated_difference,
    try_number,
)
from colorimetry.formats.text import lines
from colorimetry.i18n import gettext as _
from colorimetry.readings import Role, StatedDifference

_HEADER = re.compile(r"\[\s*(STANDARD|BATCH)(?:[_ ]DATA)?\s*\d*\s*\][\s,]*", re.IGNORECASE)
_KEY = re.compile(r"^[ \t]*(?:STD|BAT)_(?:NAME|R)[ \t]*=", re.IGNORECASE | re.MULTILINE)
_SECOND_KEY = re.compile(r"(?=(?:STD|BAT)_[A-Z_\d]+=)")
_VITAL_KEYS = frozenset({"STD_NAME", "BAT_NAME", "STD_R", "BAT_R"})


@dataclass(slots=True)
class _Block:
    role: Role | None
    line: int
    values: dict[str, str] = field(default_factory=dict)
    # Set when a lost header has let a second record run into this one.
    merged: bool = False

    def add(self, key: str, value: str) -> None:
        value = value.strip().removesuffix(",").rstrip()
        if key in _VITAL_KEYS and self.values.get(key, value) != value:
            self.merged = True
        elif value:
            self.values[key] = value

    def get(self, key: str) -> str:
        # Some exporters write a standard's values under BAT_ keys: the header decides.
        if self.role is Role.STANDARD:
            return self.values.get("STD_" + key) or self.values.get("BAT_" + key, "")
        return self.values.get("BAT_" + key, "")


def recognises(text: str) -> bool:
    return bool(_KEY.search(text, 0, 2**16))


def read(text: str, contents: Contents) -> Iterator[Draft]:
    contents.format = contents.layout = "qtx"
    for block in _blocks(text):
        draft = Draft(block.line, block.get("NAME"), block.role, full_scale=100)
        try:
            _fill(draft, block)
        except BadInput as error:
            draft.error = str(error)
        yield draft


def _blocks(text: str) -> Iterator[_Block]:
    block = _Block(None, 1)
    last_key = ""
    for line_number, whole_line in enumerate(lines(text), 1):
        line = whole_line
        if "[" in line and (header := _find_header(line)):
            _add_line(block, line[: header.start()], last_key)
            if block.role or block.values.keys() & _VITAL_KEYS:
                yield block
            block, last_key = _Block(Role(header[1].lower()), line_number), ""
            line = line[header.end() :]
        last_key = _add_line(block, line, last_key)
    yield block


def _find_header(line: str) -> re.Match[str] | None:
    header = _HEADER.search(line)
    if header is None:
        return None
    # A header may be glued to the end of a spectrum, but “Navy [batch 2]” is only a name.
    key = line[: header.start()].partition("=")[0].strip().upper()
    return header if not key.endswith("NAME") or "_DATA" in header[0].upper() else None


def _add_line(block: _Block, line: str, last_key: str) -> str:
    key, equals, value = line.partition("=")
    if not equals:
        if last_key in {"STD_R", "BAT_R"} and re.fullmatch(r"[\s,]*\d[\d\s.,eE+-]*", line):
            block.values[last_key] = f"{block.values.get(last_key, '')},{line}".strip(", \t")
        return last_key
    key = key.strip().upper()
    if "=" in value and len(pieces := _SECOND_KEY.split(value)) > 1:
        block.add(key, pieces[0])
        for piece in pieces[1:]:
            key, _equals, value = piece.partition("=")
            block.add(key, value)
    else:
        block.add(key, value)
    return key


def _fill(draft: Draft, block: _Block) -> None:
    if block.role is None or block.merged or {"STD_R", "BAT_R"} <= block.values.keys():
        raise BadInput(
            _(
                "A [STANDARD_DATA] or [BATCH_DATA] line is missing here, so the records cannot "
                "be told apart. Export the file again."
            )
        )
    if block.role is Role.BATCH:
        draft.standard = block.values.get("STD_NAME", "")
        draft.stated_de = _stated_de(block.values)
        draft.lot = block.get("LOT_ID") or block.get("LOT")
    draft.measured = "" if block.get("DATETIME") == "0" else block.get("DATETIME")
    from_driver, model, serial = _driver_parameters(block.get("MEASDLL_PARAMS"))
    draft.conditions = _conditions(block.get("VIEWING"), from_driver)
    draft.model = block.get("INST_TYPE") or model
    draft.serial = block.get("INSTRUMENT_SERIAL_NO") or serial
    if block.get("R") and block.get("REFLPOINTS") != "-1":
        _fill_spectrum(draft, block)
        draft.coordinates = _stated_lab(block)
        draft.bandpass = stated_bandpass(block.get("BANDPASS"))
    elif block.get("REFLPOINTS") in {"", "0", "-1"} and block.get("X"):
        xyz = tuple(number(block.get(axis), axis) for axis in "XYZ")
        light = stated_light(block.get("ILLUMINANT"), block.get("OBSERVER"))
        draft.coordinates = (Coordinates("xyz", xyz, *light),)
    else:
        raise BadInput(_("The record has no reflectance values. Export it with its spectrum."))


def _fill_spectrum(draft: Draft, block: _Block) -> None:
    text = block.get("R")
    cells = text.rstrip(";, ").split(";" if ";" in text else ",")
    draft.wavelengths = _wavelengths(*map(block.get, ("REFLLOW", "REFLINTERVAL", "REFLPOINTS")))
    counts = {"declared": len(draft.wavelengths), "listed": len(cells)}
    if len(cells) != len(draft.wavelengths):
        # Datacolor can leave stale values at the end. Decimal commas also make a list too long,
        # but shift every value, and show as pieces without a decimal point.
        pointed = sum("." in cell for cell in cells)
        surplus = len(cells) - len(draft.wavelengths)
        if not (0 < surplus < len(draft.wavelengths) / 2 and pointed in (0, len(cells))):
            raise BadInput(
                _(
                    "The record declares %(declared)d reflectance values and lists %(listed)d. "
                    "It is cut short or has stray commas; export it again."
                )
                % counts
            )
        draft.warning = (
            _("It declares %(declared)d values and lists %(listed)d; the first %(declared)d count.")
            % counts
        )
    draft.spectrum = spectrum_values(cells[: len(draft.wavelengths)], draft.wavelengths)


@lru_cache(maxsize=64)
def _wavelengths(low: str, interval: str, points: str) -> tuple[float, ...]:
    first, step = number(low, "REFLLOW"), number(interval, "REFLINTERVAL")
    count = number(points, "REFLPOINTS")
    if not (count.is_integer() and 2 <= count <= 2500 and 0.1 <= step <= 100 and first >= 100):
        raise BadInput(
            _("REFLLOW, REFLINTERVAL and REFLPOINTS make no range of wavelengths. Export it again.")
        )
    return tuple(first + step * index for index in range(int(count)))


def _stated_lab(block: _Block) -> tuple[Coordinates, ...]:
    # X, Y and Z are left alone: they are under whichever illuminant was on screen.
    if not block.get("CIEL"):
        return ()
    lab = [value for axis in "LAB" if (value := try_number(block.get("CIE" + axis))) is not None]
    light = stated_light(block.values.get("ILLNAME", "") or block.get("ILLNAME"))
    return (Coordinates("lab", tuple(lab), *light),) if len(lab) == 3 else ()


def _stated_de(values: dict[str, str]) -> StatedDifference | None:
    if "CMC_DE" not in values:
        return stated_difference("cielab", values.get("CIE_DE", ""))
    l, c = (try_number(values.get(key, "")) for key in ("CMC_L", "CMC_C"))
    return stated_difference(f"cmc:{l:g}:{c:g}" if l and c else "cmc", values["CMC_DE"])


@lru_cache(maxsize=256)
def _conditions(viewing: str, from_driver: Conditions) -> Conditions:
    return parse_conditions(viewing) | from_driver


@lru_cache(maxsize=256)
def _driver_parameters(text: str) -> tuple[Conditions, str, str]:
    """The conditions, model and serial number in MEASDLL_PARAMS."""
    if not text:
        return UNSTATED, "", ""
    pairs = (item.partition(":") for item in re.split("[,?]", text))
    given = {name.strip().lower(): value.strip() for name, _colon, value in pairs}
    words = (
        given.get("geometry", ""),
        "specular " + given.get("specular component", ""),
        given.get("measarea", ""),
        "UV " + given.get("uv-cutoff", ""),
        "%" + given.get("measurementtype", ""),
    )
    conditions = parse_conditions(", ".join(words)) | parse_conditions(given.get("uv-filter%", ""))
    return conditions, given.get("model", ""), given.get("serial number", "")
