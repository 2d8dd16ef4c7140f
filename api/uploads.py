"""Files and readings, on their way to verdicts."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from api.base import (
    FILE,
    Resource,
    listed,
    reads,
    retrieved,
    route,
    writes,
)
from api.readings import as_file
from api.upload_forms import (
    ANSWER_KEYS,
    AnswersSerializer,
    MatchSerializer,
    NewUploadSerializer,
    TrialSerializer,
    UploadFilter,
    UploadSerializer,
)
from colorimetry.formats.limits import check_size
from measurements.actions import uploads
from measurements.models import Batch, Standard, Upload
from measurements.processing.trial import Trial, try_out
from parties.actors import Actor, Refused
from parties.models import Partnership, Role
from tolerances.models import Tolerance
from ui.downloads import download


def _issued(partnership: Partnership | None, name: str) -> Standard:
    issued = Standard.objects.issued_in(partnership) if partnership else Standard.objects.none()
    if standard := issued.named(name).first():
        return standard
    raise Refused(_("No standard named “%s” is issued in this partnership.") % name)


def _purpose(actor: Actor, data: dict[str, Any]) -> uploads.Purpose:
    def named(field: str, visible: QuerySet[Any]) -> Any:
        return get_object_or_404(visible, pk=data[field]) if field in data else None

    kind, partnership = (
        data["kind"],
        named("partnership", Partnership.objects.of(actor.organisation)),
    )
    instrument = named("instrument", actor.organisation.instruments.all())
    if kind == Upload.Kind.STANDARDS:
        tolerance = named("tolerance", Tolerance.objects.visible_to(actor))
        partnership = partnership or (tolerance and tolerance.partnership)
        return uploads.Purpose(kind, partnership, tolerance, instrument=instrument)
    if kind == Upload.Kind.GOODS_IN:
        batch = named("batch", Batch.objects.measurable_by(actor))
        return uploads.Purpose(
            kind, batch.partnership if batch else partnership, batch=batch, instrument=instrument
        )
    earlier = named("redo_of", Batch.objects.visible_to(actor))
    return uploads.Purpose(
        kind,
        partnership,
        stage=data["stage"],
        order=data["order"],
        material=data["material"],
        historical=data["historical"],
        redo_of=earlier and earlier.lot,
        standard=_issued(partnership, data["standard"]) if "standard" in data else None,
        instrument=instrument,
    )


def _document(data: dict[str, Any]) -> tuple[bytes, str, dict[str, str]]:
    """Its content, its name, and the answers to read it with."""
    answers = {key: data[key] for key in ANSWER_KEYS if key in data}
    if ("file" in data) == bool(data.get("readings")):
        raise Refused(_("Send either a file or readings."))
    if "file" not in data:
        return as_file(data["readings"]), "readings.csv", answers | {"scale": "percent"}
    check_size(data["file"].size)
    return data["file"].read(), data["file"].name, answers


class Uploads(Resource):
    order = ("received_at",)
    list, retrieve = listed(UploadSerializer, UploadFilter), retrieved(UploadSerializer)

    def visible(self) -> QuerySet[Upload]:
        return Upload.objects.visible_to(self.actor)

    @writes(NewUploadSerializer, UploadSerializer, 202)
    def create(self, **data: Any) -> Upload:
        """Send a file or readings. What was wholly judged before returns that first upload."""
        content, name, answers = _document(data)
        return uploads.receive(
            self.actor, content, name, _purpose(self.actor, data), answers
        ).upload

    @route("post", detail=False)
    @writes(NewUploadSerializer, TrialSerializer, replays=False)
    def check(self, **data: Any) -> Trial:
        """The verdicts that batches would get. Nothing is stored."""
        content, _name, answers = _document(data)
        return try_out(self.actor, content, _purpose(self.actor, data), answers)

    @route("post")
    @writes(AnswersSerializer, UploadSerializer, 202)
    def answers(self, **answers: str) -> Any:
        uploads.answer(self.actor, self.get_object(), answers)
        return self.get_object()

    @route("post")
    @writes(MatchSerializer, UploadSerializer, 202, many=True)
    def matches(self, matches: Any) -> Any:
        """Give waiting rows a standard, or leave them out."""
        upload = self.get_object()
        self.actor.require(Role.TECHNICIAN, upload.organisation_id)
        choices: dict[int, Standard | None] = {}
        for match in matches:
            standard = _issued(upload.partnership, match["standard"]) if match["standard"] else None
            choices |= dict.fromkeys(match["rows"], standard)
        uploads.place_rows(self.actor, upload, choices)
        return self.get_object()

    @route("post")
    @writes()
    def abandon(self) -> None:
        """Give up an upload that waits for an answer."""
        uploads.abandon(self.actor, self.get_object())

    @route("post")
    @writes()
    def forget(self) -> None:
        """The next file of this layout will ask its questions again."""
        uploads.forget_answers(self.actor, self.get_object())

    @route("get")
    @reads(FILE, media_type="application/octet-stream")
    def original(self) -> HttpResponse:
        upload = self.get_object()
        if not upload.is_open_to(self.actor):
            raise PermissionDenied(
                _("Only the sender can download this file, because it also contains other work.")
            )
        return download(bytes(upload.file.content), upload.file_name)
