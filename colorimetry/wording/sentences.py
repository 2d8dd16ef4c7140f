"""Terms and verdicts in plain sentences."""

import hashlib
from dataclasses import dataclass

from colorimetry.arrays import floats
from colorimetry.conditions import condition_label
from colorimetry.i18n import gettext as _
from colorimetry.judging.checks import Check, DifferenceCheck
from colorimetry.judging.checks.results import Obstacle
from colorimetry.judging.rule import show_limit
from colorimetry.judging.terms import Requirement, Stage, Terms
from colorimetry.judging.verdicts import Verdict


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
    sentences = _main_sentences(terms.main)
    for number, check in enumerate(terms.checks[1:], 2):
        # By method, so that a check which only moves up the list does not show as changed.
        topic = check.method if check.method not in sentences else f"{check.method} ({number})"
        sentences[topic] = _further_sentence(check)
    for viewing in terms.viewings:
        if viewing.lamp:
            mark = hashlib.sha256(floats(viewing.lamp.power).astype("<f8").tobytes()).hexdigest()[
                :12
            ]
            sentences[viewing.illuminant] = (
                _("This is the buyer's own lamp. Its spectrum (%s) is part of these terms.") % mark
            )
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


def _main_sentences(check: DifferenceCheck) -> dict[str, str]:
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
        % {"light": check.viewing.label, "observer": check.viewing.observer},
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


def _further_sentence(check: Check) -> str:
    decimals, band = check.rule.decimals, check.rule.band
    limit = (
        _("It must be: %s.")
        if check.decides
        else _("For information only, it is held against: %s.")
    )
    said = [limit % check.limits]
    if decimals is None:
        said.append(_("It is compared unrounded."))
    else:
        said.append(_("It is first rounded to the nearest %s.") % f"{10**-decimals:.{decimals}f}")
    if band:
        marginal = (
            _("Up to %s inside a limit is marginal.")
            if band.side == "inside"
            else _("Up to %s outside a limit is marginal.")
        )
        said.append(marginal % show_limit(band.width))
    return " ".join(said)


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
    """Why a deciding check could not be made, and any warnings about the measuring conditions."""
    obstacles = [
        check.why_not(result.obstacle)
        for check, result in zip(terms.checks, verdict.results, strict=True)
        if result.obstacle and result.obstacle is not Obstacle.CONDITIONS
        if check.decides or check is terms.main
    ]
    return list(dict.fromkeys(obstacles)) + [str(finding) for finding in verdict.findings]
