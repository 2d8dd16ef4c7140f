"""Reads instrument files, whatever their name, by what is in them.

Each format's reader yields drafts: what the file says, unchecked. `settle` then does what is the
same for all formats, which is to fix the scale and the light and refuse impossible values.
"""

from collections.abc import Iterator, Mapping

from colorimetry.errors import BadInput
from colorimetry.formats import cgats, cxf, qtx, xrite
from colorimetry.formats.contents import Contents, Draft, Interview, Unanswered
from colorimetry.formats.limits import check_size
from colorimetry.formats.settle import settle
from colorimetry.formats.signatures import refuse_other_kinds
from colorimetry.formats.tables import delimited, workbooks
from colorimetry.formats.text import decode
from colorimetry.i18n import gettext as _


def read(data: bytes, answers: Mapping[str, str] | None = None) -> Contents:
    """Raises BadInput for a file of no use at all. One bad record is only listed as refused.

    Where the contents come back with questions they have no records: read again with the answers.
    """
    check_size(len(data))
    refuse_other_kinds(data)
    contents = Contents()
    interview = Interview(contents, answers or {})
    try:
        settle(_drafts(data, contents, interview), contents, interview)
    except Unanswered:
        return contents
    if not contents.records and not contents.refused:
        raise BadInput(_("The file has no readings in it. Export it again with some selected."))
    return contents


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
    return delimited.read(text, contents, interview)
