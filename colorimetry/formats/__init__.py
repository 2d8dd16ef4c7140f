"""Reads instrument files, whatever their name, by what is in them.

Each format's reader yields drafts: what the file says, unchecked. `settle` then does what is the
same for all formats, which is to fix the scale and the light and refuse impossible values.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from colorimetry import moved
from colorimetry.errors import BadInput
from colorimetry.formats import cgats, cxf, jcamp, qtx, xrite
from colorimetry.formats.contents import Contents, Draft, Interview, Unanswered
from colorimetry.formats.limits import check_size
from colorimetry.formats.records import settle
from colorimetry.formats.tables import Row, delimited, mapping, workbooks
from colorimetry.formats.text import decode
from colorimetry.formats.wrong_files import refuse_other_kinds
from colorimetry.i18n import gettext as _

# Enough for a spectrum in steps of 0.05 nm.
_MOST_ROWS_MAPPED = 20_000

# Were it imported later, the module's old name would replace the function `settle` here.
moved.keep_path("colorimetry.formats.settle")


# Absurd values overflow on their way to being refused.
@np.errstate(all="ignore")
def read(data: bytes, answers: Mapping[str, str] | None = None) -> Contents:
    """Raises BadInput for a file of no use at all. One bad record is only listed as refused.

    Where the contents come back with questions they have no records: read again with the answers.
    """
    check_size(len(data))
    refuse_other_kinds(data)
    contents = Contents()
    given = dict(answers or {})
    if given.get(mapping.KEY):
        given = mapping.Mapping.parse(given[mapping.KEY]).answers | given
    interview = Interview(contents, given)
    try:
        settle(_drafts(data, contents, interview), contents, interview)
    except Unanswered:
        return contents
    if not contents.records and not contents.refused:
        said = _(
            "The file has no readings. Select the readings in your software, and export them again."
        )
        raise BadInput(" ".join([said, *map(str, contents.warnings[:3])]))
    return contents


@np.errstate(all="ignore")
def table_rows(data: bytes, answers: Mapping[str, str]) -> list[Row]:
    """The first rows of a CSV file or workbook, for a person to map. Other formats have none."""
    contents = Contents()
    interview, delimiter = Interview(contents, answers), ","
    try:
        if workbooks.recognises(data):
            text = workbooks.sheet_text(data, contents, interview)
        else:
            text = decode(data, contents, interview)
            if any(each.recognises(text) for each in (cxf, qtx, xrite, cgats, jcamp)):
                return []
            delimiter = delimited.delimiter_of(text)
    except Unanswered:
        return []
    return delimited.first_rows(text, delimiter, _MOST_ROWS_MAPPED)


def _drafts(data: bytes, contents: Contents, interview: Interview) -> Iterator[Draft]:
    if workbooks.recognises(data):
        return workbooks.read(data, contents, interview)
    text = decode(data, contents, interview)
    if cxf.recognises(text):
        return cxf.read(text, contents)
    if qtx.recognises(text):
        return qtx.read(text, contents)
    if xrite.recognises(text):
        return xrite.read(text, contents)
    if cgats.recognises(text):
        return cgats.read(text, contents, interview)
    if jcamp.recognises(text):
        return jcamp.read(text, contents)
    return delimited.read(text, contents, interview)
