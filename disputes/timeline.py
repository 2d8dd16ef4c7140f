"""What has happened in a case, read from the ledger."""

from dataclasses import dataclass
from datetime import datetime

from django.utils.translation import gettext as _

from audit.kinds import Kind
from audit.models import Entry
from disputes.models import Comment, Dispute, describe_settlement
from parties.models import Organisation, User


@dataclass(frozen=True)
class Happening:
    time: datetime
    who: str
    organisation: str
    title: str
    text: str
    attachment: Comment | None


def entries_of(dispute: Dispute) -> list[Entry]:
    about = Entry.objects.filter(
        log=dispute.partnership_id, standards__contains=dispute.standard_ids[:1]
    )
    of_cases = about.filter(kind__regex=r"^(dispute|settlement)\.").order_by("number")
    own = [each for each in of_cases if each.facts["dispute"] == str(dispute.pk)]
    # Taking a reading back changes the diagnosis, so it is part of the story.
    withdrawals = Entry.objects.filter(
        log=dispute.partnership_id,
        standards__overlap=dispute.standard_ids,
        kind__in=[Kind.BATCH_WITHDRAWN, Kind.GOODS_IN_WITHDRAWN],
        number__gt=own[0].number,
    )
    batches = {lot["batch"] for lot in own[0].facts["lots"]}
    own += [each for each in withdrawals if each.facts["batch"] in batches]
    return sorted(own, key=lambda each: each.number)


def timeline(dispute: Dispute, *, with_settlements: bool = True) -> list[Happening]:
    """What the parties offer each other is not for a referee."""
    entries = [
        each
        for each in entries_of(dispute)
        if with_settlements or not each.kind.startswith("settlement.")
    ]
    people = User.objects.in_bulk({each.actor for each in entries})
    names = {
        str(pk): name
        for pk, name in Organisation.objects.filter(
            pk__in={each.facts["organisation"] for each in entries}
        ).values_list("pk", "name")
    }
    attachments = {each.entry_number: each for each in dispute.comments.exclude(file=None)}
    return [
        Happening(
            each.time,
            people[each.actor].name,
            names[each.facts["organisation"]],
            _title(each),
            _text(each),
            attachments.get(each.number),
        )
        for each in entries
    ]


def _title(entry: Entry) -> str:
    if entry.kind == Kind.DISPUTE_OPENED and not entry.facts["is_quarrel"]:
        return _("Concession proposed")
    return "" if entry.kind == Kind.DISPUTE_COMMENTED else entry.title


def _text(entry: Entry) -> str:
    if terms := entry.facts.get("terms"):
        return f"{describe_settlement(terms)}. {terms['note']}".strip()
    if "batch" in entry.facts:
        return f"{entry.facts['name']}: {entry.facts['reason']}"
    return str(entry.facts.get("text") or entry.facts.get("reason", ""))
