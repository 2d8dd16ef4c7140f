"""Gathers a file's records into specimens: one name, with every reading that was made of it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np

from colorimetry.colours import STORED_DECIMALS, Colour
from colorimetry.formats.contents import Interview, Record
from colorimetry.formats.rolls import choices_for_repeats, with_rolls
from colorimetry.i18n import gettext as _
from colorimetry.readings import Backing, Reading, Role, name_key

# Repeats are made at one sitting. A reading of the same name on another shift is another attempt.
SITTING = timedelta(hours=8)


@dataclass(frozen=True, slots=True)
class Specimen:
    """Its parts differ in roll or in conditions, such as SCI and SCE."""

    parts: tuple[Record, ...]

    @property
    def first(self) -> Record:
        return self.parts[0]

    @property
    def readings(self) -> tuple[Reading, ...]:
        return tuple(part.reading for part in self.parts)


def gather(
    records: Sequence[Record], role: Role, interview: Interview, *, is_bulk: bool = False
) -> list[Specimen]:
    """In file order. Raises Unanswered if same-named records could be repeats or attempts.

    In bulk they could also be rolls.
    """
    by_name: dict[object, list[Record]] = defaultdict(list)
    for record in with_rolls(records, interview):
        who = (
            name_key(record.standard),
            name_key(record.name),
            record.lot,
            name_key(record.material),
        )
        by_name[who if record.name else record.line or -record.row].append(record)
    alone = [its[0] for its in by_name.values() if len(its) == 1 and not its[0].backing]
    named = [_ways(its, role) for its in by_name.values() if len(its) > 1 or its[0].backing]

    if any(record.backing for record in records):
        for ways in named:
            ways.update({how: _with_backings(run) for how, run in ways.items()})
    runs_of = (run for ways in named for run in ways.values() if len(run) > 1)
    twice = next((each for run in runs_of for each in _sittings(run) if len(each) > 1), None)
    average = twice is not None and _ask(twice, role, interview, is_bulk) == "average"
    specimens = [Specimen((record,)) for record in alone]
    for ways in named:
        runs = [list(map(_mean, _sittings(run))) if average else run for run in ways.values()]
        for turn in range(max(map(len, runs))):
            specimens.append(Specimen(tuple(run[turn] for run in runs if turn < len(run))))
    return sorted(specimens, key=lambda specimen: specimen.first.row)


def _ways(records: list[Record], role: Role) -> dict[object, list[Record]]:
    """One name's records, by how they were measured: never average across conditions or forms."""
    ways: dict[object, list[Record]] = defaultdict(list)
    for record in records:
        colour = record.colour
        alike = ways[
            record.roll, record.reading.conditions, colour.space, colour.grid, colour.viewing
        ]
        # Exports often print a standard again above each of its batches.
        if role is Role.BATCH or not any(_same(record, other) for other in alike[:50]):
            alike.append(record)
    return ways


def _with_backings(run: list[Record]) -> list[Record]:
    """Readings of one sheet over several backings are one reading, never repeats."""
    over = {each: [record for record in run if record.backing is each] for each in (None, *Backing)}
    own = next(records for records in over.values() if records)

    def backings(turn: int) -> dict[Backing, Colour | float]:
        return {
            each: records[turn].colour if len(records) == len(own) else _mean(records).colour
            for each, records in over.items()
            if each and records
        }

    return [
        replace(
            record,
            reading=replace(record.reading, backings={**record.reading.backings, **backings(turn)}),
        )
        for turn, record in enumerate(own)
    ]


def _sittings(run: list[Record]) -> list[list[Record]]:
    sittings: list[list[Record]] = []
    for record in run:
        time = record.reading.measured_at
        for sitting in sittings:
            began = sitting[0].reading.measured_at
            if not (time and began) or abs(time - began) < SITTING:
                sitting.append(record)
                break
        else:
            sittings.append([record])
    return sittings


def _same(one: Record, other: Record) -> bool:
    alike = (one.backing, one.reading.backings) == (other.backing, other.reading.backings)
    alike = alike and one.reading.properties == other.reading.properties
    return alike and bool(np.array_equal(one.colour.values, other.colour.values))


def _ask(run: list[Record], role: Role, interview: Interview, is_bulk: bool) -> str:
    separate = (
        _("Separate attempts: judge each reading, and the last one counts")
        if role is Role.BATCH
        else _("Versions of the standard: use the last reading")
    )
    as_rolls = choices_for_repeats(run) if is_bulk and "repeats" not in interview.given else {}
    interview.show(run)
    return interview.insist(
        "repeats",
        _("“%(name)s” appears %(count)d times. What do readings with the same name mean?")
        % {"name": run[0].name, "count": len(run)},
        {"average": _("Repeats on one piece: use their mean"), "separate": separate} | as_rolls,
    )


def _mean(run: list[Record]) -> Record:
    first = run[0]
    if len(run) == 1:
        return first
    repeats = tuple(record.colour.values for record in run)
    colour = _mean_colour([record.colour for record in run])
    backings = {
        backing: _mean_backing(
            [r.reading.backings[backing] for r in run if backing in r.reading.backings]
        )
        for record in run
        for backing in record.reading.backings
    }
    reading = replace(
        first.reading,
        colour=colour,
        repeats=repeats,
        stated_lab=None,
        stated_de=None,
        backings=backings,
        properties=_mean_properties(run),
    )
    return replace(first, reading=reading)


def _mean_properties(run: Sequence[Record]) -> dict[str, float]:
    """Of the repeats that have a value: a viscosity is written once beside three colours."""
    given = defaultdict(list)
    for name, value in (pair for each in run for pair in each.reading.properties.items()):
        given[name].append(value)
    return {name: round(float(np.mean(its)), STORED_DECIMALS) for name, its in given.items()}


def _mean_backing(given: list[Colour | float]) -> Colour | float:
    if colours := [each for each in given if isinstance(each, Colour)]:
        return _mean_colour(colours)
    return round(
        float(np.mean([each for each in given if isinstance(each, float)])), STORED_DECIMALS
    )


def _mean_colour(colours: list[Colour]) -> Colour:
    values = np.mean([colour.values for colour in colours], axis=0).round(STORED_DECIMALS)
    others = []
    for other in colours[0].others:
        forms = [colour.under(other.viewing) for colour in colours if other.viewing]
        if all(form and form.space is other.space for form in forms):
            others.append(_mean_colour([form for form in forms if form]))
    return replace(colours[0], values=values, others=tuple(others))
