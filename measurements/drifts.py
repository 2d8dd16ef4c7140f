"""Tells both sides, once, that a standard's lots are drifting."""

from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from uuid import UUID

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _

from audit import clock
from colorimetry.judging.terms import Stage
from colorimetry.statistics.trends import FEWEST_LOTS, MOST_LOTS, WINDOW, Drift
from measurements import plotting
from measurements.models import Batch, DriftWarning, Standard, Upload
from parties.actors import Actor
from parties.id_lists import IdList
from parties.models import Partnership, Role
from parties.notices import notify
from parties.remembering import key_of, remembered

# Rolls and redos are batches too.
_MOST_BATCHES = 4 * MOST_LOTS
_ON_HOME_PAGE, _MOST_ON_HOME_PAGE = timedelta(days=14), 5


def drift_of(standard: Standard, partnership: Partnership) -> Drift | None:
    batches = plotting.latest_batches(standard, partnership, _MOST_BATCHES, Stage.BULK)
    return plotting.drift(batches) if len(batches) >= FEWEST_LOTS else None


def address_of(warning: DriftWarning) -> str:
    query = {"partner": warning.partnership_id, "stage": Stage.BULK.value}
    return reverse("standard_plots", args=[warning.standard_id], query=query)


def title_of(warning: DriftWarning, reader: UUID) -> str:
    partnership = warning.partnership
    partner = partnership.supplier if reader == partnership.buyer_id else partnership.buyer
    named = {"standard": warning.standard, "partner": partner}
    return _("Bulk lots of %(standard)s are drifting (%(partner)s)") % named


def warn_of_drift(upload: Upload) -> None:
    if upload.stage != Stage.BULK or upload.historical or upload.partnership is None:
        return
    for standard in Standard.objects.filter(pk__in=upload.batches.values("standard")):
        if drift := drift_of(standard, upload.partnership):
            _tell_once(upload, upload.partnership, standard, drift)


@transaction.atomic
def _tell_once(upload: Upload, partnership: Partnership, standard: Standard, drift: Drift) -> None:
    of, now = {"partnership": partnership, "standard": standard}, upload.received_at
    warning, is_news = DriftWarning.objects.select_for_update().get_or_create(
        {"told_at": now, "seen_at": now}, **of
    )
    # A warning that comes and goes with each lot is still the same warning.
    quiet = Batch.objects.filter(
        **of, stage=Stage.BULK, received_at__gt=warning.seen_at, received_at__lt=now
    )
    is_news = is_news or quiet.values("lot").distinct().count() >= WINDOW
    warning.seen_at, warning.told_at = (
        max(now, warning.seen_at),
        now if is_news else warning.told_at,
    )
    warning.save()
    for side in (partnership.buyer_id, partnership.supplier_id) if is_news else ():
        title = partial(title_of, warning, side)
        notify(side, Role.APPROVER, title, address_of(warning), partial(str, drift))


def recent_drifts(actor: Actor, stamp: str) -> Iterator[tuple[DriftWarning, Drift]]:
    """Those that the lots still show. One that has settled with room to spare is soon old news.

    `stamp` is that of all the actor's ledgers.
    """
    lately = clock.now() - _ON_HOME_PAGE
    seen = DriftWarning.objects.filter(
        partnership__in=IdList(actor.partnerships), seen_at__gt=lately
    )
    latest = list(seen.prefetch_related("standard").order_by("-told_at")[:_MOST_ON_HOME_PAGE])
    actor.attach_partnerships(latest)
    for warning in latest:
        look = partial(drift_of, warning.standard, warning.partnership)
        drift = remembered(key_of(stamp, warning.pk), look)
        if drift and (warning.told_at > lately or drift.is_moving or drift.room < drift.limit / 3):
            yield warning, drift
