"""Terms and verdicts in plain sentences."""

from dataclasses import dataclass

from colorimetry.conditions import condition_label
from colorimetry.i18n import gettext as _
from colorimetry.illuminants import illuminant_label
from colorimetry.rule import show_limit
from colorimetry.terms import Check, Requirement, Stage, Terms
from colorimetry.verdicts import Obstacle, Verdict


@dataclass(frozen=True, slots=True)
class Clause:
    topic: str
    text: str
    # What the earlier terms said on this topic, where that was something else.
    was: str | None = None


def clauses(terms: Terms, earlier: Terms | None = None) -> list[Clause]:
    """One sentence per topic, with what has changed since `earlier`."""
    now = _by_topic(terms)
    before = _by_topic(earlier) if earlier else now
    nothing = _("Nothing was asked.")
    return [
        Clause(
            topic,
            now.get(topic, _("Nothing is asked.")),
            None if before.get(topic) == now.get(topic) else before.get(topic, nothing),
        )
        for topic in now | before
    ]


def _by_topic(terms: Terms) -> dict[str, str]:
    sentences = {}
    for number, check in enumerate(terms.checks, 1):
        for topic, sentence in _check_sentences(check).items():
            sentences[topic if number == 1 else f"{topic} ({number})"] = sentence
    for requirement in terms.requirements:
        label = condition_label(requirement.condition)
        sentences[label[0].upper() + label[1:]] = _requirement_sentence(requirement)
    for stage, topic in ((Stage.LAB_DIP, _("Lab dips")), (Stage.BULK, _("Bulk lots"))):
        sentences[topic] = (
            _("The buyer decides on each one, even when it passes.")
            if stage in terms.decision_stages
            else _("A pass needs no decision from the buyer.")
        )
    return sentences


def _check_sentences(check: Check) -> dict[str, str]:
    passes, tolerated = map(show_limit, check.rule.edges(check.limit))
    limit = (
        _("The commercial factor is %s: a batch with a larger ΔE is out of tolerance.")
        if check.decides
        else _("The limit is %s, for information only.")
    )
    return {
        _("Formula"): _("The colour difference ΔE is %s, measured from the standard.")
        % check.formula,
        _("Light"): _("It is computed under illuminant %(light)s with the %(observer)d° observer.")
        % {"light": illuminant_label(check.viewing.illuminant), "observer": check.viewing.observer},
        _("Limit"): limit % check.limit_text,
        _("Rounding"): (
            _("ΔE is compared with the limit unrounded.")
            if check.rule.decimals is None
            else _("ΔE is rounded to the nearest %s, half to even, before it is compared.")
            % f"{10**-check.rule.decimals:.{check.rule.decimals}f}"
        ),
        _("Marginal band"): (
            _("A ΔE above %(low)s and up to %(high)s is marginal, and the buyer decides.")
            % {"low": passes, "high": tolerated}
            if check.rule.band
            else _("There is none. A ΔE exactly on the limit passes.")
        ),
    }


def _requirement_sentence(requirement: Requirement) -> str:
    value = requirement.value or _("the same as the standard's")
    rule = (
        _("It must be %s; a reading that states another is not comparable.")
        if requirement.strict
        else _("It should be %s; a reading that states another gets a warning.")
    )
    unstated = (
        _("A reading that does not state it cannot pass.")
        if requirement.must_be_stated
        else _("It may be left unstated.")
    )
    return f"{rule % value} {unstated}"


def explain(terms: Terms, verdict: Verdict) -> list[str]:
    """Why a check could not be made, and any warnings about the measuring conditions."""
    messages = {
        Obstacle.STANDARD_VIEWING: _(
            "The standard has no values under %s, and Lab or XYZ cannot be converted from another "
            "illuminant or observer. The buyer can issue it again as a spectrum."
        ),
        Obstacle.SAMPLE_VIEWING: _(
            "The reading has no values under %s, and Lab or XYZ cannot be converted from another "
            "illuminant or observer. Send the spectrum, or values under the agreed light."
        ),
    }
    obstacles = [
        messages[result.obstacle] % check.viewing
        for check, result in zip(terms.checks, verdict.results, strict=True)
        if result.obstacle in messages
    ]
    return list(dict.fromkeys(obstacles)) + [str(finding) for finding in verdict.findings]
