"""Keeps a reading under other conditions from replacing one that the same file has under the
agreed ones, whatever the two rows are named."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from colorimetry.formats.contents import Record
from colorimetry.formats.specimens import Specimen
from colorimetry.judging.assessments import unfitness
from colorimetry.readings import name_key
from measurements.processing.passes import Match, Named


def keep_with_the_fittest(
    matches: Sequence[Match], names: Sequence[Named], lots: Sequence[Hashable]
) -> tuple[list[Match], list[Named]]:
    """Such a reading joins the batch that counts, where it is only kept."""
    by_lot: dict[Hashable, list[int]] = defaultdict(list)
    for place, lot in enumerate(lots):
        by_lot[lot].append(place)
    kept = list(matches)
    for places in (each for each in by_lot.values() if len(each) > 1):
        for place, parts in _regroup(matches, places).items():
            kept[place] = matches[place][0], Specimen(tuple(parts))
    left = [place for place, (_pin, specimen) in enumerate(kept) if specimen.parts]
    return [kept[each] for each in left], [names[each] for each in left]


def _regroup(matches: Sequence[Match], places: Sequence[int]) -> dict[int, list[Record]]:
    parts = {place: list(matches[place][1].parts) for place in places}
    fits: dict[str, dict[int, tuple[int, ...]]] = defaultdict(dict)
    for place in places:
        pin = matches[place][0]
        for part in parts[place]:
            fit, its = (
                unfitness(pin.terms, pin.version.readings, part.reading),
                fits[name_key(part.roll)],
            )
            its[place] = min(fit, its.get(place, fit))
    for roll, its in fits.items():
        best = min(reversed(its), key=its.__getitem__)
        for place in (each for each in its if its[each] > its[best]):
            parts[best] += [each for each in parts[place] if name_key(each.roll) == roll]
            parts[place] = [each for each in parts[place] if name_key(each.roll) != roll]
    return parts
