"""Turns drafts into records: the part of reading that is the same for every format."""

import zlib
from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache

import numpy as np

from colorimetry.colours import Colour
from colorimetry.errors import BadInput
from colorimetry.formats import dates, positions, property_columns, quantities, rolls, scale
from colorimetry.formats.code_pages import CODE_PAGES
from colorimetry.formats.contents import (
    PREVIEW_ROWS,
    Contents,
    Correction,
    Draft,
    Interview,
    LeftOut,
    Problem,
    Record,
    Unanswered,
    describe_place,
)
from colorimetry.formats.limits import check_count
from colorimetry.formats.property_columns import PropertyColumns
from colorimetry.formats.stated_lab import stated_lab, warn_of_gaps
from colorimetry.formats.text import tidy
from colorimetry.formats.values import Conventions, colour_of, plain_spectra
from colorimetry.i18n import gettext as _
from colorimetry.illuminants import ILLUMINANTS, OBSERVERS, illuminant_label
from colorimetry.readings import LONGEST_NAME, UNKNOWN_INSTRUMENT, Instrument, Quantity, Reading

_MOST_NAMED = 10
_RUN_TO_100 = {"xyz": 1, "xyy": 2, "filter": 1}  # Which of the three values is the luminance.


def settle(source: Iterable[Draft], contents: Contents, interview: Interview) -> None:
    drafts = []
    for draft in source:
        drafts.append(draft)
        check_count(len(drafts))
    if interview.given.get(rolls.KEY) != rolls.NO_COLUMN:
        rolls.name_rolls(drafts)
    if interview.given.get(positions.KEY):
        positions.name_positions(drafts)
    contents.preview = contents.preview or _preview(drafts)
    usable = [each for each in drafts if not (each.error or each.left_out)]
    # Absurd values overflow on their way to being refused.
    with np.errstate(all="ignore"):
        conventions = _conventions(usable, contents, interview)
        columns = PropertyColumns(interview.given.get(property_columns.KEY, ""))
        plain, count = plain_spectra(drafts, conventions), 0
        for place, draft in enumerate(drafts):
            row, count = count + 1, count + (not draft.shares_row)
            measured, doubts = columns.values(draft) if draft.other_cells else ({}, [])
            try:
                record = _record(row, draft, plain.get(place), conventions, measured)
            except BadInput as error:
                if not (draft.left_out or draft.shares_row):
                    contents.refused.append(_problem(str(error), row, draft))
            else:
                (contents.left_out if draft.left_out else contents.records).append(record)
                if draft.warning:
                    contents.warnings.append(_problem(draft.warning, row, draft))
                if doubts and not draft.left_out:
                    contents.warnings += [_problem(each, row, draft) for each in doubts]
        conventions.notes |= columns.notes
    _say_what_was_left_out(drafts, contents)
    warn_of_gaps(contents)
    _warn_of_doubts(conventions, contents)


def _problem(message: str, row: int, draft: Draft) -> Problem:
    return Problem(tidy(message), row, draft.line, tidy(draft.name)[:LONGEST_NAME], draft.role)


def _conventions(drafts: list[Draft], contents: Contents, interview: Interview) -> Conventions:
    found = Conventions()
    converted = quantities.convert(drafts, contents, interview)
    is_converted = set(map(id, converted))
    spectral = [
        each for each in drafts if each.spectrum is not None and id(each) not in is_converted
    ]
    if spectral:
        found.spectral_scale = scale.spectral_scale(spectral, contents, interview) or 100
    for draft in converted:
        assert draft.spectrum is not None
        draft.spectrum = draft.spectrum * found.spectral_scale
    bare = [each.coordinates[0] for each in drafts if each.spectrum is None and each.coordinates]
    luminances = [
        each.values[_RUN_TO_100[each.space]] for each in bare if each.space in _RUN_TO_100
    ]
    # In QTX they always run to 100, however dark the colour.
    if luminances and not contents.questions and contents.format != "qtx":
        found.tristimulus_scale = scale.tristimulus_scale(luminances, interview) or 100
    if any(not each.illuminant for each in bare):
        choices = {name: illuminant_label(name) for name in ILLUMINANTS}
        question = _("The file has no spectra. For which illuminant were its values calculated?")
        found.illuminant = interview.ask("illuminant", question, choices) or ""
    if any(not each.observer for each in bare):
        choices = {str(degrees): f"{degrees}°" for degrees in OBSERVERS}
        question = _("For which observer were the values calculated?")
        found.observer = int(interview.ask("observer", question, choices) or 0)
    if contents.questions:
        raise Unanswered
    found.day_first = dates.day_comes_first(
        {text for draft in drafts for text in (draft.measured, draft.calibrated)}
    )
    return found


def _record(
    row: int,
    draft: Draft,
    colour: Colour | None,
    conventions: Conventions,
    properties: dict[str, float],
) -> Record:
    if draft.error:
        raise BadInput(draft.error)
    texts = (
        draft.name,
        draft.standard,
        draft.lot,
        draft.order,
        draft.roll,
        draft.material,
        draft.code,
    )
    name, standard, lot, order, roll, material, code = [text and _name(text) for text in texts]
    if max(map(len, (*texts, draft.model, draft.serial))) > LONGEST_NAME:
        conventions.notes[_("Text of more than %d characters was cut short.") % LONGEST_NAME] = None
    instrument = UNKNOWN_INSTRUMENT
    if draft.model or draft.serial:
        instrument = _instrument(draft.model, draft.serial, _date(draft.calibrated, conventions))
    colour = colour or colour_of(draft, conventions)
    reading = Reading(
        colour,
        draft.conditions,
        instrument,
        _date(draft.measured, conventions),
        stated_lab=stated_lab(draft.coordinates, colour)
        if colour.grid and draft.coordinates
        else None,
        stated_de=draft.stated_de,
        backings=dict(draft.backings),
        quantity=draft.hint.quantity if draft.hint and colour.grid else Quantity.REFLECTANCE,
        properties=properties,
    )
    details = (
        lot,
        order,
        roll,
        draft.bandpass is not None,
        draft.backing,
        draft.is_standard_guessed,
        material,
        code,
        draft.other_cells,
    )
    return Record(row, draft.line, name, draft.role, standard, reading, *details)


@lru_cache(maxsize=64)
def _instrument(model: str, serial: str, calibrated_at: datetime | None) -> Instrument:
    return Instrument(_name(model), _name(serial), calibrated_at)


def _name(text: str) -> str:
    name = tidy(text)
    if len(name) <= LONGEST_NAME:
        return name
    # Two names that differ only near their ends must not become one.
    return f"{name[: LONGEST_NAME - 10]}… {zlib.crc32(name.encode()):08x}"


def _date(text: str, conventions: Conventions) -> datetime | None:
    time = dates.parse_date(text, conventions.day_first) if text else None
    if text and time is None:
        conventions.unread_dates.append(text)
    return time


def _say_what_was_left_out(drafts: list[Draft], contents: Contents) -> None:
    left = [each for each in drafts if each.left_out and each.left_out is not LeftOut.USED]
    for why in LeftOut:
        if its := [each for each in left if each.left_out is why]:
            places = [describe_place(None, each.line, tidy(each.name)[:40]) for each in its]
            names = "; ".join(places[:_MOST_NAMED]) + "; …" * (len(its) > _MOST_NAMED)
            contents.warn(_(why.value) % {"count": len(its), "names": names})
            contents.corrections.add(Correction.COLUMNS)


def _warn_of_doubts(conventions: Conventions, contents: Contents) -> None:
    for note in conventions.notes:
        contents.warn(note)
    if any(each.colour.grid and each.colour.grid.end < 700 for each in contents.records):
        contents.warn(
            _(
                "The spectra stop short of 700 nm, so the last value was repeated up to 700 "
                "nm. The colours may be wrong by 0.1 ΔE*ab. Export 400 to 700 nm if you can."
            )
        )
    if conventions.unread_dates:
        unread = tidy(conventions.unread_dates[0])[:40]
        either = _(
            "Dates such as “%s” are unclear, because the day or the month could come first. They "
            "were left out. Write dates as year-month-day."
        )
        neither = _("“%s” is not a whole date, so it was left out. Write dates as year-month-day.")
        contents.warn((either if dates.has_day_and_month(unread) else neither) % unread)
    names = (name for each in contents.records for name in (each.name, each.standard))
    if contents.guessed_code_page and (name := next((n for n in names if not n.isascii()), None)):
        contents.warn(
            _(
                "The file does not say its encoding and was read as %(language)s. If “%(name)s” "
                "looks wrong, save the file as UTF-8."
            )
            % {"language": _(CODE_PAGES[contents.guessed_code_page]), "name": name}
        )


def _preview(drafts: list[Draft]) -> list[list[str]]:
    rows = [[_("Name"), _("Standard"), _("Values")]]
    for draft in drafts[:PREVIEW_ROWS]:
        given = draft.coordinates[0].values if draft.coordinates else ()
        values = given if draft.spectrum is None else draft.spectrum[:8].tolist()
        shown = "  ".join(f"{value:g}" for value in values) + (" …" if len(values) > 3 else "")
        rows.append([tidy(draft.name)[:80], tidy(draft.standard)[:80], shown])
    return rows
