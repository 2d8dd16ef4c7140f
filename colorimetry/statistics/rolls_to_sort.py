"""A file's records as the pieces that are to be sorted."""

from collections import Counter

from colorimetry.arrays import Floats
from colorimetry.colours import labs
from colorimetry.errors import BadInput
from colorimetry.formats.contents import Contents, Interview, Record
from colorimetry.formats.specimens import gather
from colorimetry.i18n import gettext as _
from colorimetry.illuminants import Viewing
from colorimetry.readings import Role


def rolls_in(
    contents: Contents, viewing: Viewing, interview: Interview
) -> tuple[list[str], Floats]:
    """Each roll's name and Lab. Standards are left out, unless there is nothing else."""
    records = [
        each for each in contents.records if each.role is not Role.STANDARD
    ] or contents.records
    parts = _under_one_condition(
        [part for each in gather(records, Role.BATCH, interview) for part in each.parts], interview
    )
    if other := next((each for each in parts if not each.colour.under(viewing)), None):
        raise BadInput(
            _("“%s” has values under %s only. Sort under that light, or send spectra.")
            % (other.label, other.colour.viewing)
        )
    names, seen = [], Counter[str]()
    for part in parts:
        seen[name := f"{part.label} / {part.roll}" if part.roll else part.label] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return names, labs([each.colour for each in parts], viewing)


def _under_one_condition(parts: list[Record], interview: Interview) -> list[Record]:
    """Sorting SCI among SCE would sort the instrument's settings."""
    for name in ("specular", "geometry", "uv"):
        stated = {
            value: value for each in parts if (value := getattr(each.reading.conditions, name))
        }
        if len(stated) > 1:
            interview.show(parts)
            chosen = interview.insist(
                "conditions",
                _(
                    "The pieces were measured under several conditions. Which readings should "
                    "be sorted?"
                ),
                stated,
            )
            return [
                each for each in parts if getattr(each.reading.conditions, name) in {chosen, ""}
            ]
    return parts
