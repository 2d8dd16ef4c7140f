"""Judges specimens, which may each have several readings, against standards that may too."""

from collections.abc import Sequence
from dataclasses import dataclass

from colorimetry.conditions import UNSTATED
from colorimetry.formats.contents import Interview, Record
from colorimetry.formats.specimens import Specimen
from colorimetry.i18n import gettext as _
from colorimetry.judging.condition_faults import find_faults, unstated
from colorimetry.judging.rule import WORST_FIRST
from colorimetry.judging.terms import Terms
from colorimetry.judging.verdicts import ENGINE_VERSION, Verdict, judge
from colorimetry.readings import Reading, name_key


@dataclass(frozen=True, slots=True)
class Assessment:
    """A verdict for each of a specimen's parts. One under other conditions is only kept."""

    verdicts: tuple[Verdict, ...]
    counts: tuple[bool, ...]

    @property
    def overall(self) -> Verdict:
        if len(self.verdicts) == 1:
            return self.verdicts[0]
        counting = (each for each, counts in zip(self.verdicts, self.counts, strict=True) if counts)
        return min(counting, key=severity)


def severity(verdict: Verdict) -> tuple[int, float]:
    """Sorts the worst first."""
    return WORST_FIRST.index(verdict.outcome), -(verdict.main.value or 0)


def _misfit(terms: Terms, standards: Sequence[Reading], sample: Reading) -> tuple[int, int, int]:
    """How badly the sample fits the best of the standard's readings, and that one's index."""
    fits = []
    for index, standard in enumerate(standards):
        findings = find_faults(terms.requirements, standard.conditions, sample.conditions)
        lacks_light = any(not each.colour.under(terms.main.viewing) for each in (standard, sample))
        fits.append((sum(each.blocks for each in findings) + lacks_light, len(findings), index))
    return min(fits)


def standard_for(terms: Terms, standards: Sequence[Reading], sample: Reading) -> Reading:
    """The standard's reading that best suits the terms and the sample; of equals, the first."""
    return standards[0] if len(standards) == 1 else standards[_misfit(terms, standards, sample)[2]]


def by_fit(terms: Terms, standards: Sequence[Reading]) -> tuple[Reading, ...]:
    """A standard's readings, the one under the conditions that the terms name first."""
    return tuple(sorted(standards, key=lambda each: _misfit(terms, [each], each)))


def unfitness(terms: Terms, standards: Sequence[Reading], sample: Reading) -> tuple[int, ...]:
    """Least for a reading that states the agreed conditions: saying nothing is no match."""
    blocks, findings, index = _misfit(terms, standards, sample)
    silent = unstated(terms.requirements, standards[index].conditions, sample.conditions)
    return blocks, sum(each.strict for each in silent), findings, len(silent), index


def _is_open(terms: Terms, standards: Sequence[Reading], parts: Sequence[Record]) -> bool:
    """Whether the choice among readings that fit equally is the sender's to make."""
    named = (unstated(terms.requirements, each.conditions, UNSTATED) for each in standards)
    stated = {pair for part in parts for pair in part.reading.conditions.stated().items()}
    return not any(named) or len(stated) > len(dict(stated))


def counting_parts(
    terms: Terms,
    standards: Sequence[Reading],
    specimen: Specimen,
    interview: Interview,
    engine: int = ENGINE_VERSION,
) -> tuple[bool, ...]:
    """For each roll, the reading under the conditions that the terms or the standard name."""
    if len(specimen.parts) == 1:
        return (True,)
    rank, roll_of = (_misfit, str) if engine == 1 else (unfitness, name_key)
    rolls: dict[str, list[Record]] = {}
    for part in specimen.parts:
        rolls.setdefault(roll_of(part.roll), []).append(part)
    counts = set()
    for parts in rolls.values():
        misfits = [rank(terms, standards, part.reading) for part in parts]
        best = [part for part, misfit in zip(parts, misfits, strict=True) if misfit == min(misfits)]
        choices = {str(part.reading.conditions) or "-": part for part in best}
        is_choice = len(choices) > 1 and not min(misfits)[0]
        if is_choice and (engine == 1 or _is_open(terms, standards, best)):
            # An answer for other specimens' conditions settles nothing here, so all of these count.
            answer = interview.given.get("conditions") or _ask(list(choices), specimen, interview)
            interview.contents.answers["conditions"] = answer
            best = [choices[answer]] if answer in choices else best
        counts |= {part.row for part in best}
    return tuple(part.row in counts for part in specimen.parts)


def _ask(choices: list[str], specimen: Specimen, interview: Interview) -> str:
    question = _(
        "“%s” was measured under several conditions, and neither the terms nor the standard "
        "say which applies. Which reading should be judged?"
    )
    labels = {each: _("Not stated") if each == "-" else each for each in choices}
    interview.show(specimen.parts)
    return interview.insist("conditions", question % specimen.first.name, labels)


def assess(
    terms: Terms,
    pairs: Sequence[tuple[Sequence[Reading], Specimen]],
    interview: Interview,
    engine: int = ENGINE_VERSION,
) -> list[Assessment]:
    """`pairs` holds, for each specimen, its standard's readings and the specimen."""
    samples = [part.reading for _standards, specimen in pairs for part in specimen.parts]
    references = [
        standard_for(terms, standards, part.reading)
        for standards, specimen in pairs
        for part in specimen.parts
    ]
    verdicts = iter(judge(terms, references, samples))
    return [
        Assessment(
            tuple([next(verdicts) for _part in specimen.parts]),
            counting_parts(terms, standards, specimen, interview, engine),
        )
        for standards, specimen in pairs
    ]
