"""Taking a file in, and what its sender does when the worker has a question."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import timedelta
from uuid import UUID, uuid4

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from audit.kinds import Kind
from audit.ledger import Event
from colorimetry.formats import positions, property_columns, rolls
from colorimetry.formats.contents import Question
from colorimetry.formats.limits import check_size
from colorimetry.formats.tables import mapping
from colorimetry.formats.text import tidy
from colorimetry.properties import Property, spell_out
from evidence.canonical import digest
from measurements.actions.assignments import require_agreed
from measurements.models import (
    Batch,
    GoodsIn,
    HeldRow,
    Instrument,
    Lot,
    RememberedAnswer,
    Standard,
    StoredFile,
    Upload,
)
from parties.actors import Actor, Refused, TooOften, require_running
from parties.models import Partnership, Role
from parties.wakeups import wake_worker
from tolerances.models import Tolerance
from tolerances.properties import limited_properties, limits_across_rolls

# Larger files go to a queue of their own, so that they never hold up a small one.
LARGE_FILE = 2**20

Status = Upload.Status


@dataclass(frozen=True)
class Purpose:
    """What a file is sent for. Standards with a tolerance are also issued under it."""

    kind: str
    partnership: Partnership | None = None
    tolerance: Tolerance | None = None
    stage: str = ""
    order: str = ""
    historical: bool = False
    redo_of: Lot | None = None
    batch: Batch | None = None
    standard: Standard | None = None
    instrument: Instrument | None = None
    material: str = ""
    known_size: int = 0
    only_rows: Sequence[int] = ()
    sent_on_from: Lot | None = None
    # By the id of each of the sender's own fields, for lots whose rows give no value.
    lot_values: Mapping[str, str] = field(default_factory=dict)

    def columns(self) -> dict[str, object]:
        return {each.name: getattr(self, each.name) for each in fields(self)}


@dataclass(frozen=True)
class Received:
    upload: Upload
    # False when this very file had been judged before, and `upload` is that first one.
    is_new: bool


@transaction.atomic
def receive(
    actor: Actor,
    content: bytes,
    file_name: str,
    purpose: Purpose,
    answers: Mapping[str, str] | None = None,
) -> Received:
    """Keep the bytes, log their arrival and wake a worker."""
    check_purpose(actor, purpose)
    check_size(len(content))
    sha256, answers = digest(content), with_properties(actor, purpose, answers or {})
    if mapping.KEY in answers:
        # Spelt out again, so that nothing but a mapping reaches the other party's ledger.
        answers[mapping.KEY] = str(mapping.Mapping.parse(answers[mapping.KEY]))
    if earlier := _sent_before(actor, sha256, purpose, answers):
        return Received(earlier, is_new=False)
    _require_pace(actor)
    upload = Upload(
        pk=uuid4(),
        organisation=actor.organisation,
        member=actor.member,
        token=actor.token,
        file_id=StoredFile.keep(content),
        file_name=tidy(file_name)[-255:] or "readings",
        size=len(content),
        answers=answers,
        **purpose.columns(),
    )
    # The file's name stays out of the shared ledger: it may name another customer.
    facts = {
        "sha256": sha256,
        "size": upload.size,
        "purpose": upload.kind,
        "stage": upload.stage,
        "order": upload.order,
        "historical": upload.historical,
        "redo_of": upload.redo_of_id,
        "of_batch": upload.batch_id,
        "standard": upload.standard_id,
        "answers": answers,
    } | {name: value for name in ("material", "known_size") if (value := getattr(upload, name))}
    [entry] = actor.log(upload_event(upload, Kind.UPLOAD_ARRIVED, facts))
    upload.received_at, upload.arrival_entry = entry.time, entry.number
    upload.save(force_insert=True)
    wake(upload)
    return Received(upload, is_new=True)


def properties_for(actor: Actor, purpose: Purpose) -> list[Property]:
    if purpose.kind == Upload.Kind.STANDARDS:
        return limited_properties(actor.buying)
    # A second lab's reading is judged by its batch's terms, which may have been replaced since.
    return limited_properties(
        filter(None, [purpose.partnership]), ever=purpose.kind == Upload.Kind.GOODS_IN
    )


def with_properties(actor: Actor, purpose: Purpose, answers: Mapping[str, str]) -> dict[str, str]:
    """The columns to look for are logged as an answer, so that the verifier reads the same."""
    given = {key: each for key, each in answers.items() if key not in Upload.SUPPLIED_ANSWERS}
    if _has_positions(actor, purpose, answers):
        given[positions.KEY] = "yes"
    wanted = spell_out(properties_for(actor, purpose))
    return given | {property_columns.KEY: wanted} if wanted else given


def _has_positions(actor: Actor, purpose: Purpose, answers: Mapping[str, str]) -> bool:
    """A lot that is sent on must be read in the same way both times."""
    if purpose.sent_on_from:
        return positions.KEY in answers
    if purpose.kind == Upload.Kind.STANDARDS or purpose.partnership is None:
        return False
    ahead = actor.customers if purpose.partnership.is_own_production else []
    return limits_across_rolls([purpose.partnership, *ahead])


def _require_pace(actor: Actor) -> None:
    recent = actor.organisation.uploads.filter(
        received_at__gt=timezone.now() - timedelta(minutes=1)
    )
    if recent.count() >= settings.UPLOADS_A_MINUTE:
        raise TooOften(
            _("Your organisation may send %d files a minute. Wait, then send this one again.")
            % settings.UPLOADS_A_MINUTE
        )


def upload_event(
    upload: Upload,
    kind: Kind,
    facts: dict[str, object],
    standards: Sequence[UUID] = (),
    tolerances: Sequence[UUID] = (),
) -> Event:
    shared = None if upload.kind == Upload.Kind.STANDARDS else upload.partnership_id
    log = shared or upload.organisation_id
    return Event(log, kind, {"upload": upload.pk} | facts, standards, tolerances)


def wake(upload: Upload) -> None:
    queue = "large" if upload.size > LARGE_FILE else None
    wake_worker("measurements.tasks.process_upload", str(upload.pk), queue=queue)


def check_purpose(actor: Actor, purpose: Purpose) -> None:
    actor.require(Role.TECHNICIAN)
    partnership = purpose.partnership
    if purpose.instrument and purpose.instrument.organisation_id != actor.organisation.pk:
        raise Refused(_("That instrument is not in your list of instruments."))
    if purpose.kind == Upload.Kind.STANDARDS:
        if partnership:
            actor.require(Role.APPROVER, partnership.buyer_id)
            if purpose.tolerance is None:
                raise Refused(_("Name the tolerance under which the standards are to be issued."))
            require_agreed(purpose.tolerance, partnership)
        return
    if purpose.kind == Upload.Kind.GOODS_IN:
        _check_goods_in(actor, purpose)
        return
    if partnership is None or not purpose.stage:
        raise Refused(_("Batches need a partnership and a stage."))
    sender = partnership.buyer_id if purpose.historical else partnership.supplier_id
    actor.require(Role.TECHNICIAN, sender)
    require_running(partnership)
    if partnership.keeper_id and not partnership.tolerances.filter(versions__state="in_force"):
        raise Refused(
            _("No tolerance is set yet. A manager must set one first.")
            if partnership.is_one_sided
            else _("No tolerance is in force. New readings need terms that both sides have signed.")
        )
    if purpose.standard:
        _require_issued([purpose.standard], partnership)
    lot = purpose.redo_of
    if lot and (lot.partnership, lot.stage, lot.historical) != (partnership, purpose.stage, False):
        raise Refused(_("A redo must have the same buyer and stage as its lot."))


def _check_goods_in(actor: Actor, purpose: Purpose) -> None:
    batch, partnership = purpose.batch, purpose.partnership
    if partnership is None or (batch and batch.partnership != partnership):
        raise Refused(_("For goods-in readings, name the partnership that the lots belong to."))
    if not (batch and batch.grants.filter(organisation=actor.organisation).exists()):
        actor.require(Role.TECHNICIAN, partnership.buyer_id)
    if batch and not batch.takes_decisions:
        raise Refused(
            _("“%s” is withdrawn or historical, so no reading can be added to it.") % batch
        )
    if batch:
        require_signed_terms(batch, partnership)


def require_signed_terms(batch: Batch, partnership: Partnership) -> None:
    """A second reading is judged by its batch's terms, which may date from before a hand-over."""
    if partnership.joined_entry and batch.tolerance_version.is_one_sided:
        said = _(
            "“%(name)s” was judged by terms that were %(set_alone)s, and new readings need terms "
            "that both sides have signed. Ask the supplier to send the lot again, or reject it."
        )
        raise Refused(said % {"name": batch, "set_alone": batch.tolerance_version.set_alone})


def _require_issued(standards: Sequence[Standard], partnership: Partnership) -> None:
    wanted = {standard.pk for standard in standards}
    if Standard.objects.issued_in(partnership).filter(pk__in=wanted).count() != len(wanted):
        raise Refused(_("That standard is not issued in this partnership. Choose another."))


def _sent_before(
    actor: Actor, sha256: str, purpose: Purpose, answers: dict[str, str]
) -> Upload | None:
    if purpose.kind == Upload.Kind.STANDARDS:
        return None
    same = actor.organisation.uploads.filter(file=sha256, answers__contains=answers)
    if purpose.partnership and purpose.partnership.joined_entry:
        # What was judged by one side's terms must be judged again.
        same = same.filter(arrival_entry__gt=purpose.partnership.joined_entry)
    for earlier in same.filter(**purpose.columns()).order_by("received_at"):
        if earlier.is_unfinished:
            return earlier
        is_whole = not earlier.held_rows.filter(state=HeldRow.State.GIVEN_UP).exists()
        if earlier.status == Status.DONE and is_whole and _is_all_unwithdrawn(earlier):
            return earlier
    return None


def _is_all_unwithdrawn(upload: Upload) -> bool:
    if upload.kind == Upload.Kind.GOODS_IN:
        return not GoodsIn.objects.sent_in(upload).exclude(withdrawn_because="").exists()
    return not Batch.objects.sent_in(upload).filter(status=Batch.Status.WITHDRAWN).exists()


@transaction.atomic
def answer(actor: Actor, upload: Upload, answers: Mapping[str, str]) -> None:
    """Answer the worker's questions. The next file of this layout will not ask them."""
    upload = _waiting(actor, upload)
    if not upload.questions:
        raise Refused(_("This upload has no open question."))
    if answers.get(mapping.KEY) and upload.can_be_mapped:
        given = {mapping.KEY: str(mapping.Mapping.parse(answers[mapping.KEY]))}
    else:
        given = rolls.as_stored({each.key: _answer_to(each, answers) for each in upload.questions})
    remember(actor, upload.layout, given)
    upload.answers |= given
    del upload.feedback["questions"]
    actor.log(upload_event(upload, Kind.UPLOAD_ANSWERED, {"answers": given}))
    _requeue(upload)


def _answer_to(question: Question, answers: Mapping[str, str]) -> str:
    if question.key == mapping.KEY:
        raise Refused(_("Answer “mapping” with a mapping of columns, saved from an upload's page."))
    if answers.get(question.key) not in question.choices:
        said = _("%(question)s Answer “%(key)s” with one of: %(choices)s.")
        choices = ", ".join(question.choices)
        raise Refused(said % {"question": question.text, "key": question.key, "choices": choices})
    return answers[question.key]


def remember(actor: Actor, layout: str, answers: Mapping[str, str]) -> None:
    RememberedAnswer.objects.bulk_create(
        [
            RememberedAnswer(organisation=actor.organisation, layout=layout, key=key, value=value)
            for key, value in answers.items()
        ],
        update_conflicts=True,
        unique_fields=["organisation", "layout", "key"],
        update_fields=["value"],
    )


def forget_answers(actor: Actor, upload: Upload) -> None:
    """The next file like this one will ask again."""
    actor.require(Role.TECHNICIAN, upload.organisation_id)
    layouts = [upload.layout, *upload.feedback.get("layouts", ())]
    RememberedAnswer.objects.filter(organisation=actor.organisation, layout__in=layouts).delete()


@transaction.atomic
def place_rows(actor: Actor, upload: Upload, choices: Mapping[int, Standard | None]) -> None:
    """Give waiting rows a standard, or None to leave them out. Rows not named wait on.

    The next file of this layout takes the same standard for the same name.
    """
    upload = _waiting(actor, upload)
    waiting = upload.held_rows.filter(state=HeldRow.State.WAITING)
    if not choices or waiting.filter(row__in=choices).count() != len(choices):
        raise Refused(_("Choose a standard, or “Leave out”, for rows that are waiting."))
    by_standard: dict[Standard | None, list[int]] = {}
    for row, standard in sorted(choices.items()):
        by_standard.setdefault(standard, []).append(row)
    assert upload.partnership is not None
    _require_issued([each for each in by_standard if each], upload.partnership)
    for standard, rows in by_standard.items():
        if standard is None:
            actor.log(upload_event(upload, Kind.UPLOAD_ROWS_GIVEN_UP, {"rows": rows}))
            message = gettext_noop("Left out by the sender.")
            waiting.filter(row__in=rows).update(state=HeldRow.State.GIVEN_UP, message=message)
        else:
            event = upload_event(upload, Kind.UPLOAD_MATCHED, {"rows": rows}, [standard.pk])
            placed = waiting.filter(row__in=rows)
            names = set(placed.values_list("standard_name", flat=True)) - {""}
            keys = (
                RememberedAnswer.key_for_standard(upload.partnership.pk, each) for each in names
            )
            remember(actor, upload.layout, dict.fromkeys(keys, str(standard.pk)))
            placed.update(
                state=HeldRow.State.MATCHED,
                message="",
                standard=standard,
                matched_entry=actor.log(event)[0].number,
            )
    _requeue(upload)


@transaction.atomic
def abandon(actor: Actor, upload: Upload) -> None:
    """Give up an upload that is stopped at a question, such as the wrong file."""
    upload = _waiting(actor, upload)
    upload.status = Status.FAILED
    upload.feedback = {"error": gettext_noop("The sender cancelled this upload.")}
    upload.save(update_fields=["status", "feedback"])
    actor.log(upload_event(upload, Kind.UPLOAD_FAILED, {"cause": "given up"}))


def _waiting(actor: Actor, upload: Upload) -> Upload:
    actor.require(Role.TECHNICIAN, upload.organisation_id)
    upload = Upload.objects.select_for_update(no_key=True).get(pk=upload.pk)
    if upload.status != Status.NEEDS_INPUT:
        raise Refused(_("This upload is not waiting for an answer."))
    return upload


def _requeue(upload: Upload) -> None:
    upload.status, upload.tries, upload.woken_at = Status.QUEUED, 0, timezone.now()
    upload.save(update_fields=["status", "tries", "woken_at", "answers", "feedback"])
    wake(upload)
