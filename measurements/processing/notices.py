"""One message for an upload, to whoever it leaves work for."""

from collections.abc import Sequence

from django.conf import settings
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from evidence.lots.standing import State
from measurements.models import Lot, Upload
from measurements.standings.notices import as_text
from parties.models import Role
from parties.notices import notify, notify_person


def tell_of_upload(upload: Upload, changes: Sequence[str] = ()) -> None:
    """`changes` has a line for each lot whose standing it changed."""
    if not settings.SENDS_MAIL:
        return
    path, partnership = upload.get_absolute_url(), upload.partnership
    # Someone who sent it from a page is looking at that page.
    if upload.token_id and upload.status != Upload.Status.DONE:
        notify_person(
            upload.member.user, f"{upload.file_name}: {upload.get_status_display()}", path
        )
    if partnership is None:
        return
    waiting = Lot.objects.filter(pk__in=upload.batches.values("lot"), standing=State.AWAITING)
    if count := waiting.count():
        subject = ngettext(
            "%(count)d lot from %(name)s awaits your decision",
            "%(count)d lots from %(name)s await your decision",
            count,
        ) % {"count": count, "name": partnership.supplier}
    elif upload.goods_in.filter(disagrees=True).exists():
        subject = _("A reading by %s disagrees with the supplier's") % upload.organisation
    elif changes:
        subject = _("Readings from %s have changed the standing of lots") % upload.organisation
    else:
        return
    notify(partnership.buyer_id, Role.APPROVER, subject, path, as_text(changes))
    if upload.kind == Upload.Kind.GOODS_IN:
        notify(partnership.supplier_id, Role.APPROVER, subject, path, as_text(changes))
