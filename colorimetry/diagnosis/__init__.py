"""Why two labs disagree about a lot. It reports, and never corrects a reading."""

from colorimetry.diagnosis import circumstances, measuring
from colorimetry.diagnosis.case import Case, Cause
from colorimetry.i18n import gettext as _

__all__ = ["Case", "Cause", "diagnose"]

_SUSPECTS = (
    measuring.stated_conditions,
    measuring.spectral_signs,
    measuring.steady_difference,
    measuring.spread_of_repeats,
    measuring.rounding,
    circumstances.metameric_pair,
    circumstances.changed_since,
    circumstances.earlier_attempts,
    circumstances.reused_reading,
)


def diagnose(case: Case) -> list[Cause]:
    """The likeliest first. Unless one would account for the gap, it ends by saying so."""
    causes = sorted(
        (cause for find in _SUSPECTS for cause in find(case)), key=lambda cause: -cause.weight
    )
    if not any(cause.weight >= 0.5 for cause in causes):
        causes.append(Cause("unknown", 0, *_cannot_tell(case)))
    return causes


def _cannot_tell(case: Case) -> tuple[str, str]:
    said = _("The readings do not show the cause.")
    if case.second is None:
        return f"{said} {_('Only the supplier has measured this lot.')}", _(
            "Add the buyer's goods-in reading, or invite a referee lab."
        )
    if case.labs is None:
        return f"{said} {_('The two readings are for different illuminants or observers.')}", _(
            "Ask both labs to send spectra."
        )
    named = {"gap": case.gap, "method": case.check.method}
    gap = _("The two readings are ΔE %(gap).2f apart in %(method)s.") % named
    if not case.has_gap:
        return (
            f"{said} {gap} {_('Two readings on one instrument often differ this much.')}",
            _("Take more readings of the same piece, or assess the lot by eye."),
        )
    return (
        f"{said} {gap} {_('The gap has no known pattern. The two pieces may really differ.')}",
        _(
            "Swap the pieces that each lab measured, and measure each several times as a spectrum. "
            "Or invite a referee lab."
        ),
    )
