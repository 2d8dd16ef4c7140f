"""Standards as a file for people's own software: one's own at their newest, a buyer's as issued."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from colorimetry.formats.writers import Writer
from colorimetry.formats.writers.values import Named
from colorimetry.judging.assessments import by_fit
from colorimetry.judging.terms import Stage
from measurements.models import Standard
from measurements.summaries import StandardSummary, summarise
from parties.actors import Actor, Refused


def standards_file(
    actor: Actor, chosen: Sequence[Standard], writer: Writer, stage: Stage
) -> tuple[bytes, str]:
    """Its content and its name."""
    summaries = [each for each in summarise(actor, chosen) if each.is_ours or each.in_force]
    if not summaries:
        raise Refused(_("None of these standards is in force, so there is nothing to download."))
    if len({each.standard.key for each in summaries}) < len(summaries):
        raise Refused(_("Two of these standards share a name. Choose one partner first."))
    named = [each for summary in summaries for each in _readings(summary, stage)]
    name = summaries[0].standard.name if len(summaries) == 1 else "standards"
    return writer.write(named), f"{name}.{writer.extension}"


def _readings(summary: StandardSummary, stage: Stage) -> Iterator[Named]:
    readings = summary.version.readings
    if not summary.is_ours:
        issued = summary.in_force[0]
        readings = issued.version_for(stage).readings
        if len(readings) > 1 and (signed := issued.tolerance_for(stage).in_force()):
            readings = by_fit(signed.terms, readings)
    return (Named(summary.standard.name, reading) for reading in readings)
