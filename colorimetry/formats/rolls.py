"""Headings that name a lot's rolls only beside a column of lots. Alone, they name the batches."""

import re
from collections.abc import Iterable
from functools import lru_cache

from colorimetry.formats.contents import Draft
from colorimetry.formats.tables.headings import spelling

_HEADING = re.compile(
    "(roll|rolle|rollen|rouleau|rollo|rotolo|rolo|rulo|top|piece|bolt|drum|varil"
    "|卷|布卷|匹|桶|ロール|롤)(no|nr|number|nummer|id|name|kodu|号|號|编号|番号|번호)?"
)


def name_rolls(drafts: Iterable[Draft]) -> None:
    """Or else a roll that passed would replace one that failed."""
    for draft in drafts:
        if draft.lot and not draft.roll:
            cells = (cell.strip() for heading, cell in draft.other_cells if _is_of_rolls(heading))
            draft.roll = next(filter(None, cells), "")


@lru_cache(maxsize=256)
def _is_of_rolls(heading: str) -> bool:
    return bool(_HEADING.fullmatch(spelling(heading)))
