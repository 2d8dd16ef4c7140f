"""Issuing a report, and letting an outsider read it."""

from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from audit import clock
from audit.kinds import Kind
from audit.ledger import Event
from audit.models import Entry
from evidence.canonical import canonical, digest
from parties.actions.members import lock_partnership
from parties.actors import Actor, Refused
from parties.models import Role
from parties.secrets import new_secret, secret_hash
from reports import pdf
from reports.documents.drafting import draft
from reports.documents.subjects import Subject
from reports.models import Link, Report

MOST_LINK_DAYS = 365


def latest_on(subject: Subject) -> Report | None:
    same = subject.partnership.reports.filter(kind=subject.kind, subject=subject.key)
    return same.defer("pdf", "document_json").order_by("-entry_number").first()


def is_current(report: Report) -> bool:
    """Whether nothing has been logged since that could change what it says."""
    later = Entry.objects.filter(log=report.partnership_id, number__gt=report.as_of_entry)
    relevant = Q(standards__overlap=report.standards) | Q(kind=Kind.TOLERANCE_SIGNED)
    return not later.filter(relevant).exclude(kind__startswith="report.").exists()


def issue(actor: Actor, subject: Subject) -> Report:
    """Whoever may read the records may. A report that is still current is not issued twice."""
    partnership = subject.partnership
    actor.require_in(Role.VIEWER, partnership)
    if (last := latest_on(subject)) and is_current(last):
        return last
    drafted = draft(subject, actor.vocabulary)
    if drafted.integrity.checkpoint is None:
        raise Refused(
            _("No report can be issued, for the records do not match the ledger. %s")
            % drafted.integrity.faults[0]
        )
    with transaction.atomic():
        lock_partnership(partnership)
        if (last := latest_on(subject)) and last.as_of_entry >= drafted.integrity.checkpoint.number:
            return last
        number, now = (
            f"{partnership.pk.hex[:10].upper()}-{partnership.reports.count() + 1:04d}",
            clock.now(),
        )
        document = drafted.document | {"number": number}
        document["about"]["rows"] += [[_("Issued by"), f"{actor.user}, {actor.organisation}"]]
        document["about"]["rows"] += [[_("Replaces"), last.number]] if last else []
        data, printed = canonical(document), pdf.render(document, now)
        facts = {
            "number": number,
            "name": number,
            "replaces": last and last.number,
            "data": digest(data),
            "pdf": digest(printed),
        }
        [entry] = actor.log(Event(partnership.pk, Kind.REPORT_ISSUED, facts, subject.standards))
        return partnership.reports.create(
            number=number,
            kind=subject.kind,
            title=document["title"],
            subject=subject.key,
            replaces=last,
            standards=list(subject.standards),
            document_json=data.decode(),
            pdf=printed,
            as_of_entry=drafted.integrity.checkpoint.number,
            entry_number=entry.number,
            issued_by=actor.user,
            issued_at=entry.time,
        )


@transaction.atomic
def share(actor: Actor, report: Report, label: str, days: int) -> tuple[Link, str]:
    """Returns the link and its address, which cannot be had again."""
    actor.require_in(Role.MANAGER, report.partnership)
    if not 1 <= days <= MOST_LINK_DAYS:
        raise Refused(_("A link lasts from 1 to %d days.") % MOST_LINK_DAYS)
    secret, expiry = new_secret(), timezone.now() + timedelta(days=days)
    link = report.links.create(
        secret_hash=secret_hash(secret), label=label, made_by=actor.user, expires_at=expiry
    )
    actor.log(
        Event(
            report.partnership_id,
            Kind.REPORT_SHARED,
            {"name": report.number, "link": link.pk, "days": days},
        )
    )
    return link, settings.SITE_URL + reverse("shared_report", args=[secret])


@transaction.atomic
def unshare(actor: Actor, link: Link) -> None:
    """Either side may, since the report is about both."""
    report = link.report
    actor.require_in(Role.MANAGER, report.partnership)
    if Link.objects.live().filter(pk=link.pk).update(revoked_at=timezone.now()):
        actor.log(
            Event(
                report.partnership_id,
                Kind.REPORT_UNSHARED,
                {"name": report.number, "link": link.pk},
            )
        )
