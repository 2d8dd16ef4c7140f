from collections.abc import Sequence

from django.utils.translation import gettext as _

from colorimetry.words import Vocabulary
from evidence.canonical import digest
from measurements.models import Batch
from measurements.summaries import LabResult
from parties.actors import Refused
from reports.documents import summaries
from reports.documents.blocks import Block, facts, row, section, table, verdict
from reports.documents.sections import Attempts, case_in_brief, measured_as
from reports.documents.subjects import MOST_BATCHES, Content, Subject
from reports.models import Report
from tolerances.models import ToleranceVersion


class Certificate(Subject):
    """It gives each lot's latest attempt, whichever was chosen, and says how many there were."""

    kind = Report.Kind.CERTIFICATE

    def __init__(self, batches: Sequence[Batch]) -> None:
        if len({each.partnership_id for each in batches}) != 1 or len(batches) > MOST_BATCHES:
            raise Refused(
                _("A certificate takes from 1 to %d lots, all with one partner.") % MOST_BATCHES
            )
        self.partnership, self.lots = (
            batches[0].partnership,
            sorted({each.lot_id for each in batches}),
        )
        self.key, self.standards = (
            digest(b"".join(each.bytes for each in self.lots)),
            list({each.standard_id for each in batches}),
        )

    def content(self, vocabulary: Vocabulary) -> Content:
        attempts = Attempts(
            self.partnership, Batch.objects.standing().filter(lot__in=self.lots), vocabulary
        )
        latest = list({each.lot_id: each for each in attempts.batches}.values())
        if not latest:
            raise Refused(_("Every batch of these lots is withdrawn."))
        labs = [attempts.labs[each.pk] for each in latest]
        versions = list(dict.fromkeys(each.tolerance_version for each in latest))
        marks = {each: f" [{at}]" * (len(versions) > 1) for at, each in enumerate(versions, 1)}
        rows = (
            _lot(each, its, marks[each.tolerance_version])
            for each, its in zip(latest, labs, strict=True)
        )
        shipments, orders = (
            ", ".join(sorted({getattr(each.lot, name) for each in latest} - {""}))
            for name in ("shipment", "order")
        )
        about = facts(
            (_("Orders"), orders),
            *((_("Terms") + mark, _in_brief(version)) for version, mark in marks.items()),
            (
                _("Measured as"),
                "; ".join(dict.fromkeys(measured_as(each[0].measured) for each in labs)),
            ),
        )
        lots = table(
            [_("Lot"), _("Standard"), _("Attempt"), "ΔE", _("Verdict"), _("Decision")],
            rows,
            "wwnnss",
        )
        names = ", ".join(each.lot.name for each in latest[:4]) + " …" * (len(latest) > 4)
        return Content(
            _("Shipment %s") % shipments if shipments else names,
            [summaries.of_many(latest)],
            [section(_("Lots"), lots, about)],
        )


def _lot(batch: Batch, labs: Sequence[LabResult], mark: str) -> Block:
    others = (each for each in labs[1:] if not each.withdrawn_because)
    notes = [
        *labs[0].measured.culprits,
        *(f"{each.source}: {each.outcome.label} {each.measured.main.de}" for each in others),
        *map(case_in_brief, batch.disputes.all()),
        _("This reading is identical to an earlier one.") * batch.is_flagged,
    ]
    name = " · ".join(filter(None, (batch.lot.name, batch.lot.quantity)))
    de = (batch.de_shown or "–") + mark
    return row(
        name,
        batch.standard.name,
        str(batch.attempt),
        de,
        verdict(batch.outcome),
        batch.status_label,
        notes=notes,
    )


def _in_brief(version: ToleranceVersion) -> str:
    terms = version.terms
    further = [str(each) for each in terms.checks[1:] if each.decides]
    signers = _(" and ").join(
        f"{each.user} ({each.signed_at:%Y-%m-%d})" for each in version.signatures.all()
    )
    return f"{version}: {'; '.join([str(terms), *further])}. {_('Signed by %s.') % signers}"
