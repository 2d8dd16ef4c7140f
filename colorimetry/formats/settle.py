"""Turns drafts into records: the part of reading that is the same for every format."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime

import numpy as np

from colorimetry import spaces
from colorimetry.arrays import floats
from colorimetry.colours import Colour, Space
from colorimetry.errors import BadInput
from colorimetry.formats import dates, scale, stated
from colorimetry.formats.code_pages import CODE_PAGES
from colorimetry.formats.contents import (
    PREVIEW_ROWS,
    Contents,
    Coordinates,
    Draft,
    Interview,
    Problem,
    Record,
    Unanswered,
)
from colorimetry.formats.limits import check_count
from colorimetry.formats.text import tidy
from colorimetry.i18n import gettext as _
from colorimetry.illuminants import ILLUMINANTS, OBSERVERS, Viewing, illuminant_label
from colorimetry.readings import LONGEST_NAME, UNKNOWN_INSTRUMENT, Instrument, Reading
from colorimetry.spectra import Bandpass, resampling

_RUN_TO_100 = {"xyz": 1, "xyy": 2, "filter": 1}  # Which of the three values is the luminance.


@dataclass(slots=True)
class _Conventions:
    """What holds for the whole file."""

    spectral_scale: int = 100
    tristimulus_scale: int = 100
    illuminant: str = ""
    observer: int = 0
    day_first: bool | None = None
    unread_dates: list[str] = field(default_factory=list)


def settle(source: Iterable[Draft], contents: Contents, interview: Interview) -> None:
    drafts = []
    for draft in source:
        drafts.append(draft)
        check_count(len(drafts))
    contents.preview = contents.preview or _preview(drafts)
    conventions = _conventions([each for each in drafts if not each.error], contents, interview)
    # Absurd values overflow on their way to being refused.
    with np.errstate(all="ignore"):
        for row, draft in enumerate(drafts, 1):
            _add(row, draft, conventions, contents)
    stated.warn_of_gaps(contents)
    _warn_of_doubts(conventions, contents)


def _add(row: int, draft: Draft, conventions: _Conventions, contents: Contents) -> None:
    def problem(message: str) -> Problem:
        return Problem(tidy(message), row, draft.line, tidy(draft.name)[:LONGEST_NAME], draft.role)

    try:
        contents.records.append(_record(row, draft, conventions))
    except BadInput as error:
        contents.refused.append(problem(str(error)))
    else:
        if draft.warning:
            contents.warnings.append(problem(draft.warning))


def _conventions(drafts: list[Draft], contents: Contents, interview: Interview) -> _Conventions:
    found = _Conventions()
    if spectral := [draft for draft in drafts if draft.spectrum is not None]:
        with np.errstate(all="ignore"):
            found.spectral_scale = scale.spectral_scale(spectral, contents, interview) or 100
    bare = [each.coordinates[0] for each in drafts if each.spectrum is None and each.coordinates]
    luminances = [
        each.values[_RUN_TO_100[each.space]] for each in bare if each.space in _RUN_TO_100
    ]
    # In QTX they always run to 100, however dark the colour.
    if luminances and not contents.questions and contents.format != "qtx":
        found.tristimulus_scale = scale.tristimulus_scale(luminances, interview) or 100
    if any(not each.illuminant for each in bare):
        choices = {name: illuminant_label(name) for name in ILLUMINANTS}
        question = _("The file has no spectra. Which illuminant are its values under?")
        found.illuminant = interview.ask("illuminant", question, choices) or ""
    if any(not each.observer for each in bare):
        choices = {str(degrees): f"{degrees}°" for degrees in OBSERVERS}
        question = _("Which observer are its values for?")
        found.observer = int(interview.ask("observer", question, choices) or 0)
    if contents.questions:
        raise Unanswered
    found.day_first = dates.day_comes_first(
        {text for draft in drafts for text in (draft.measured, draft.calibrated)}
    )
    return found


def _record(row: int, draft: Draft, conventions: _Conventions) -> Record:
    if draft.error:
        raise BadInput(draft.error)
    texts = (draft.name, draft.standard, draft.lot, draft.order, draft.roll)
    name, standard, lot, order, roll = map(_name, texts)
    instrument = UNKNOWN_INSTRUMENT
    if draft.model or draft.serial:
        calibrated_at = _date(draft.calibrated, conventions)
        instrument = Instrument(_name(draft.model), _name(draft.serial), calibrated_at)
    colour = _colour(draft, conventions)
    reading = Reading(
        colour,
        draft.conditions,
        instrument,
        _date(draft.measured, conventions),
        stated_lab=stated.stated_lab(draft.coordinates, colour) if colour.grid else None,
        stated_de=draft.stated_de,
        backings=dict(draft.backings),
    )
    details = (lot, order, roll, draft.bandpass is not None, draft.backing)
    return Record(row, draft.line, name, draft.role, standard, reading, *details)


def _name(text: str) -> str:
    name = text and tidy(text)
    if len(name) > LONGEST_NAME:
        raise BadInput(_("A name is longer than %d characters. Shorten it.") % LONGEST_NAME)
    return name


def _date(text: str, conventions: _Conventions) -> datetime | None:
    time = dates.parse_date(text, conventions.day_first) if text else None
    if text and time is None:
        conventions.unread_dates.append(text)
    return time


def _colour(draft: Draft, conventions: _Conventions) -> Colour:
    if draft.spectrum is not None:
        wavelengths, values = draft.wavelengths, draft.spectrum / conventions.spectral_scale
        if values[0] == 0 or values[-1] == 0:
            # Zeros outside 400 to 700 nm are padding for what was not measured.
            nm = floats(wavelengths)
            real = np.flatnonzero((values != 0) | ((nm >= 400) & (nm <= 700)))
            if real.size and nm[real[0]] <= 400 and nm[real[-1]] >= 700:
                kept = slice(real[0], real[-1] + 1)
                wavelengths, values = wavelengths[kept], values[kept]
        grid, matrix = resampling(wavelengths)
        on_grid = values if matrix is None else matrix @ values
        return Colour.spectrum(on_grid, grid, draft.bandpass or Bandpass.CORRECTED)
    if not draft.coordinates:
        raise BadInput(_("It has no colour values. Fill them in, or take the row out."))
    first = _from_coordinates(draft.coordinates[0], conventions)
    others = {first.viewing: first}
    for each in draft.coordinates[1:]:
        if each.illuminant in ILLUMINANTS and (each.observer or conventions.observer):
            other = _from_coordinates(each, conventions)
            others.setdefault(other.viewing, other)
    return replace(first, others=tuple(others.values())[1:])


def _from_coordinates(given: Coordinates, conventions: _Conventions) -> Colour:
    viewing = Viewing(
        given.illuminant or conventions.illuminant, given.observer or conventions.observer
    )
    values, to_percent = floats(given.values), 100 / conventions.tristimulus_scale
    match given.space:
        case "lab":
            return Colour.coordinates(Space.LAB, values, viewing)
        case "lch" if values[1] < 0 or not 0 <= values[2] <= 360:
            raise BadInput(_("C* cannot be negative, and h runs from 0 to 360. Check the values."))
        case "lch":
            return Colour.coordinates(Space.LAB, spaces.lch_to_lab(values), viewing)
        case "xyy" if not (values[0] >= 0 and values[1] > 0 and values[0] + values[1] <= 1):
            raise BadInput(_("x and y must be positive and add up to 1 at most. Check the values."))
        case "xyy":
            return Colour.coordinates(Space.XYZ, spaces.xyy_to_xyz(values) * to_percent, viewing)
        case "hunter" if values[0] < 0:
            raise BadInput(_("Hunter L cannot be negative. Check the value."))
        case "hunter":
            xyz = spaces.hunter_to_xyz(values, viewing.white)
            return Colour.coordinates(Space.XYZ, xyz, viewing)
    return Colour.coordinates(Space(given.space), values * to_percent, viewing)


def _warn_of_doubts(conventions: _Conventions, contents: Contents) -> None:
    if any(each.colour.grid and each.colour.grid.end < 700 for each in contents.records):
        contents.warn(
            _(
                "The spectra stop short of 700 nm, so the last value stands in for the rest. "
                "Colours may be 0.1 ΔE*ab out; export 400 to 700 nm if you can."
            )
        )
    if conventions.unread_dates:
        contents.warn(
            _(
                "Dates such as “%s” are unclear (day first, or month?) and were left out. "
                "Year-month-day is always read."
            )
            % tidy(conventions.unread_dates[0])[:40]
        )
    names = (name for each in contents.records for name in (each.name, each.standard))
    if contents.guessed_code_page and (name := next((n for n in names if not n.isascii()), None)):
        contents.warn(
            _(
                "The file does not say its encoding and was read as %(language)s. If “%(name)s” "
                "looks wrong, save the file as UTF-8."
            )
            % {"language": CODE_PAGES[contents.guessed_code_page], "name": name}
        )


def _preview(drafts: list[Draft]) -> list[list[str]]:
    rows = [[_("Name"), _("Standard"), _("Values")]]
    for draft in drafts[:PREVIEW_ROWS]:
        given = draft.coordinates[0].values if draft.coordinates else ()
        values = given if draft.spectrum is None else draft.spectrum[:8].tolist()
        shown = "  ".join(f"{value:g}" for value in values) + (" …" if len(values) > 3 else "")
        rows.append([tidy(draft.name)[:80], tidy(draft.standard)[:80], shown])
    return rows
