"""“Check only”: the verdicts that a file would get, with nothing stored or logged."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from audit import clock, ledger
from colorimetry.errors import BadInput
from colorimetry.formats.contents import Problem, Question, Unanswered
from colorimetry.formats.specimens import Specimen
from colorimetry.judging.assessments import Assessment, severity, standard_for
from colorimetry.judging.terms import Stage, Terms
from colorimetry.judging.verdicts import Verdict
from colorimetry.readings import Reading, Role
from colorimetry.wording.breakdown import Breakdown, culprit_notes
from colorimetry.wording.directions import Vocabulary
from colorimetry.wording.sentences import explain, mode_warnings
from measurements.actions.instruments import apply_register
from measurements.actions.uploads import Purpose, check_purpose, with_properties
from measurements.processing.aliases import picked_before, say_picked
from measurements.processing.batches import stale_standards, why_unmatched
from measurements.processing.passes import assess_matches
from measurements.processing.pins import Pins
from measurements.processing.reading import Reader
from measurements.summaries import Tally
from measurements.tiles import with_tile_states
from parties.actors import Actor
from parties.models import Organisation

# A check is made while its sender waits.
MOST_BYTES = 5 * 2**20


@dataclass(frozen=True)
class Checked:
    name: str
    standard: str
    terms: Terms
    verdict: Verdict
    main: Breakdown

    @property
    def notes(self) -> list[str]:
        modes = mode_warnings(*self.main.readings) if self.main.readings else []
        return culprit_notes(self.terms, self.verdict) + explain(self.terms, self.verdict) + modes


@dataclass
class Trial:
    results: list[Checked] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    preview: list[list[str]] = field(default_factory=list)
    layout: str = ""

    @property
    def tally(self) -> Tally:
        return Tally(Counter(each.verdict.outcome.value for each in self.results))


def try_out(actor: Actor, content: bytes, purpose: Purpose, answers: Mapping[str, str]) -> Trial:
    check_purpose(actor, purpose)
    if purpose.kind != "batches" or len(content) > MOST_BYTES:
        raise BadInput(_("To check without sending, use a file of batches of up to 5 MB."))
    reader = Reader(actor.organisation, with_properties(actor, purpose, answers))
    try:
        reader.read(content)
        return _judge(reader, purpose)
    except Unanswered:
        contents = reader.contents
        return Trial(questions=contents.questions, preview=contents.preview, layout=reader.layout)
    except BadInput as error:
        return Trial(problems=[Problem(str(error))])


def _judge(reader: Reader, purpose: Purpose) -> Trial:
    assert purpose.partnership is not None
    contents, partnership = reader.contents, purpose.partnership
    pins = Pins(partnership, purpose.stage, ledger.head(partnership.pk).number + 1)
    copies = [each for each in contents.records if each.role is Role.STANDARD]
    records = [each for each in contents.records if each.role is not Role.STANDARD]
    records = apply_register(reader.organisation, records, purpose.instrument)
    trial = Trial(problems=contents.refused + contents.warnings + stale_standards(copies, pins))
    default = purpose.standard or (purpose.redo_of.standard if purpose.redo_of else None)
    specimens = reader.specimens(records, Role.BATCH, is_bulk=purpose.stage == Stage.BULK)
    specimens = with_tile_states(reader.organisation, specimens, clock.now())
    matches, picked = [], picked_before(reader, pins, specimens)
    trial.problems += [Problem(say_picked(*each)) for each in sorted(picked.items())]
    for specimen in specimens:
        record = specimen.first
        if pin := pins.match(record, default.pk if default else None) or picked.get(
            record.standard
        ):
            matches.append((pin, specimen))
        else:
            trial.problems.append(
                Problem(why_unmatched(record, pins), record.row, record.line, record.name)
            )

    assessments = reader.asking(lambda interview: assess_matches(matches, interview))
    trial.results = [
        checked(
            reader.organisation, pin.terms, pin.standard.name, pin.version.readings, specimen, each
        )
        for (pin, specimen), each in zip(matches, assessments, strict=True)
    ]
    trial.results.sort(key=lambda each: severity(each.verdict))
    return trial


def checked(
    reader: Organisation,
    terms: Terms,
    name: str,
    standards: Sequence[Reading],
    specimen: Specimen,
    assessment: Assessment,
) -> Checked:
    verdict = assessment.overall
    reading = specimen.readings[assessment.verdicts.index(verdict)]
    pair = (standard_for(terms, standards, reading), reading)
    main = Breakdown(
        terms.main, verdict.main, Vocabulary(reader.vocabulary), pair, reader.names_two_hues
    )
    return Checked(specimen.first.label, name, terms, verdict, main)
