"""One message for an upload, to whoever it leaves work for."""

from django.conf import settings
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from measurements.models import Batch, Upload
from parties.models import Role
from parties.notices import notify, notify_person


def tell_of_upload(upload: Upload) -> None:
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
    if count := upload.batches.filter(status=Batch.Status.AWAITING).count():
        subject = ngettext(
            "%(count)d batch from %(name)s awaits your decision",
            "%(count)d batches from %(name)s await your decision",
            count,
        )
        notify(
            partnership.buyer_id,
            Role.APPROVER,
            subject % {"count": count, "name": partnership.supplier},
            path,
        )
    if upload.goods_in.filter(disagrees=True).exists():
        subject = _("A reading by %s disagrees with the supplier's") % upload.organisation
        for party in (partnership.buyer_id, partnership.supplier_id):
            notify(party, Role.APPROVER, subject, path)
