from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import generics, status
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from colorimetry.formats.limits import check_size
from colorimetry.readings import name_key
from measurements.actions import uploads
from measurements.api.paging import ArrivalPaging
from measurements.api.serializers import (
    ANSWER_KEYS,
    AnswersSerializer,
    BatchFilterSerializer,
    BatchSerializer,
    MatchSerializer,
    NewUploadSerializer,
    UploadSerializer,
)
from measurements.models import Batch, Standard, Upload
from parties.actors import Actor, Refused
from parties.authentication import actor_of
from parties.models import Partnership, Role
from tolerances.models import Tolerance


def _valid(serializer: Any) -> dict[str, Any]:
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)


def _find_upload(request: Request, pk: UUID) -> Upload:
    return get_object_or_404(Upload.objects.visible_to(actor_of(request)), pk=pk)


def _show(request: Request, upload: Upload, code: int = status.HTTP_200_OK) -> Response:
    return Response(UploadSerializer(upload, context={"actor": actor_of(request)}).data, code)


def _issued(partnership: Partnership | None, name: str) -> Standard:
    issued = Standard.objects.issued_in(partnership) if partnership else Standard.objects.none()
    if standard := issued.filter(key=name_key(name)).first():
        return standard
    raise Refused(_("No standard named “%s” is issued in this partnership.") % name)


def _purpose(actor: Actor, data: dict[str, Any]) -> uploads.Purpose:
    partnership = tolerance = None
    if "partnership" in data:
        ours = Partnership.objects.of(actor.organisation)
        partnership = get_object_or_404(ours, pk=data["partnership"])
    if data["kind"] == Upload.Kind.STANDARDS:
        if "tolerance" in data:
            tolerance = get_object_or_404(Tolerance.objects.visible_to(actor), pk=data["tolerance"])
            partnership = partnership or tolerance.partnership
        return uploads.Purpose(data["kind"], partnership, tolerance)
    return uploads.Purpose(
        data["kind"],
        partnership,
        stage=data["stage"],
        order=data["order"],
        historical=data["historical"],
        standard=_issued(partnership, data["standard"]) if "standard" in data else None,
    )


class Uploads(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(request=NewUploadSerializer, responses={202: UploadSerializer})
    def post(self, request: Request) -> Response:
        """Send a file. One that was wholly judged before returns that first upload."""
        actor, data = actor_of(request), _valid(NewUploadSerializer(data=request.data))
        answers = {key: data[key] for key in ANSWER_KEYS if key in data}
        file = data["file"]
        check_size(file.size)
        received = uploads.receive(actor, file.read(), file.name, _purpose(actor, data), answers)
        return _show(request, received.upload, status.HTTP_202_ACCEPTED)


class UploadDetail(APIView):
    @extend_schema(responses=UploadSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        """How far an upload has got."""
        return _show(request, _find_upload(request, pk))


class UploadAnswers(APIView):
    @extend_schema(request=AnswersSerializer, responses={202: UploadSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        """Answer an upload's questions."""
        answers = _valid(AnswersSerializer(data=request.data))
        uploads.answer(actor_of(request), _find_upload(request, pk), answers)
        return _show(request, _find_upload(request, pk), status.HTTP_202_ACCEPTED)


class UploadMatches(APIView):
    @extend_schema(request=MatchSerializer(many=True), responses={202: UploadSerializer})
    def post(self, request: Request, pk: UUID) -> Response:
        """Give waiting rows a standard, or leave them out."""
        actor, upload = actor_of(request), _find_upload(request, pk)
        actor.require(Role.TECHNICIAN, upload.organisation_id)
        matches = MatchSerializer(data=request.data, many=True)
        matches.is_valid(raise_exception=True)
        choices: dict[int, Standard | None] = {}
        for match in matches.validated_data:
            standard = _issued(upload.partnership, match["standard"]) if match["standard"] else None
            choices |= dict.fromkeys(match["rows"], standard)
        uploads.place_rows(actor, upload, choices)
        return _show(request, _find_upload(request, pk), status.HTTP_202_ACCEPTED)


@extend_schema(parameters=[BatchFilterSerializer])
class Batches(generics.ListAPIView):  # type: ignore[type-arg]
    """Batches with their verdicts, in order of arrival."""

    queryset = Batch.objects.none()
    serializer_class = BatchSerializer
    pagination_class = ArrivalPaging

    def get_queryset(self) -> QuerySet[Batch]:
        actor = actor_of(self.request)
        where = _valid(BatchFilterSerializer(data=self.request.query_params))
        if "upload" in where:
            _find_upload(self.request, where["upload"])
        if "partnership" in where:
            get_object_or_404(Partnership.objects.of(actor.organisation), pk=where["partnership"])
        return Batch.objects.visible_to(actor).filter(**where).for_display()


class BatchDetail(APIView):
    @extend_schema(responses=BatchSerializer)
    def get(self, request: Request, pk: UUID) -> Response:
        batches = Batch.objects.visible_to(actor_of(request)).for_display()
        return Response(BatchSerializer(get_object_or_404(batches, pk=pk)).data)
