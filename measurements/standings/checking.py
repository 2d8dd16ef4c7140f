"""Holds the stored standings against a replay of the ledger."""

from collections.abc import Iterator, Mapping, Sequence
from uuid import UUID

from django.utils.translation import gettext as _

from audit.kinds import Kind
from audit.models import Entry
from evidence.lots.book import LotName, name_of
from evidence.lots.replay import Replay
from evidence.record import Record
from evidence.results import ResultRow
from measurements.models import Batch, Lot, Request
from measurements.standings import columns
from parties.models import Partnership
from tolerances.models import ToleranceVersion

# By upload and pass.
Passes = Mapping[tuple[str, int], Sequence[ResultRow]]


def standing_faults(
    partnership: Partnership, standard: UUID, entries: Sequence[Entry], passes: Passes
) -> Iterator[str]:
    """`entries` are all that concern the standard."""
    stored = Lot.objects.filter(partnership=partnership, standard=standard)
    names = {
        str(pk): LotName(str(standard), stage, is_historical, key)
        for pk, stage, is_historical, key in stored.values_list("pk", "stage", "historical", "key")
    }
    old = map(str, stored.filter(is_identified=False).values_list("pk", flat=True))
    old_ids = {names[each]: each for each in old}
    book = _replay(partnership, standard, entries, passes, old_ids).through()
    if names != {pk: name_of(lot) for pk, lot in book.lots.items()}:
        yield _("The lots that are listed are not those in the ledger.")
        return
    objected = book.objected()[str(standard)]
    rows = columns.rows_of(book, lambda _lot: objected)
    for name in columns.differing(Lot._meta.db_table, rows.lots):
        yield _("The standing listed for lot “%s” is not what the ledger says.") % name
    for name in columns.differing(Batch._meta.db_table, rows.batches):
        yield _("The state listed for “%s” is not what the ledger says.") % name
    requests = Request.objects.filter(partnership=partnership, standard=standard, waits=False)
    listed = {str(pk): str(key or "") for pk, key in requests.values_list("pk", "material")}
    if listed != {pk: each.material for pk, each in book.requests.items()} or columns.differing(
        Request._meta.db_table, rows.requests, "state"
    ):
        yield _("The requests that are listed are not as the ledger says.")


def _replay(
    partnership: Partnership,
    standard: UUID,
    entries: Sequence[Entry],
    passes: Passes,
    old_ids: Mapping[LotName, str],
) -> Replay:
    judged = [each for each in entries if each.kind == Kind.UPLOAD_JUDGED]
    arrivals = Entry.objects.filter(
        log=partnership.pk, number__in={each.facts["arrival_entry"] for each in judged}
    )
    record = Record()
    for entry in (*arrivals, *entries):
        record.add(entry.disclosed)
    results = {
        each.number: {str(standard): passes[each.facts["upload"], each.facts["pass"]]}
        for each in judged
    }
    versions = ToleranceVersion.objects.filter(tolerance__partnership=partnership)
    return Replay(record, results, {str(each.pk): each.terms for each in versions}, old_ids)
