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
    said = _("The data cannot tell why.")
    if case.second is None:
        return f"{said} {_('Only the supplier has measured this lot.')}", _(
            "Add the buyer's goods-in reading, or invite a referee lab."
        )
    if case.labs is None:
        return f"{said} {_('The two readings are not under the same light.')}", _(
            "Send spectra from both labs."
        )
    gap = _("The two readings are ΔE %(gap).2f apart in %(method)s") % {
        "gap": case.gap,
        "method": case.check.method,
    }
    if not case.has_gap:
        return (
            f"{said} {gap}, {_('which is about what one instrument repeats to.')}",
            _("Measure more repeats, or judge the lot by eye."),
        )
    return (
        f"{said} {gap}, {_('with no known pattern. The two pieces may really differ.')}",
        _(
            "Exchange the very pieces that were measured, with spectra and repeats, or invite a "
            "referee lab."
        ),
    )
