"""What an upload takes and shows."""

import json
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from api.base import (
    Plain,
)
from api.readings import ReadingSerializer
from colorimetry.errors import BadInput
from colorimetry.formats.contents import Problem
from colorimetry.formats.tables import mapping
from colorimetry.judging.rule import Outcome
from colorimetry.judging.terms import Stage
from colorimetry.readings import LONGEST_NAME
from measurements.models import HeldRow, Upload
from measurements.models.choices import OUTCOMES, STAGES

ANSWER_KEYS = (
    "illuminant",
    "observer",
    "scale",
    "sheet",
    "columns",
    "repeats",
    "rolls",
    "conditions",
    "encoding",
    "quantity",
    "mapping",
)
MOST_PROBLEMS = 1000
_LEVELS = {"waiting": "waiting", "tile": "warning"}


class MappingField(serializers.CharField):
    """A mapping of columns, as it was saved: its text, the file itself, or its JSON object."""

    def to_internal_value(self, data: Any) -> str:
        if isinstance(data, UploadedFile):
            data = data.read(mapping.LONGEST).decode(errors="replace")
        try:
            return str(mapping.Mapping.parse(data if isinstance(data, str) else json.dumps(data)))
        except BadInput as error:
            raise serializers.ValidationError(str(error)) from None


class AnswersSerializer(Plain):
    def get_fields(self) -> dict[str, Any]:
        answers = {
            key: serializers.CharField(required=False, max_length=100) for key in ANSWER_KEYS
        }
        return super().get_fields() | answers | {"mapping": MappingField(required=False)}


class NewUploadSerializer(AnswersSerializer):
    file = serializers.FileField(allow_empty_file=True, required=False)
    readings = serializers.ListField(
        child=ReadingSerializer(), required=False, help_text="In JSON, in place of a file."
    )
    kind = serializers.ChoiceField(Upload.Kind.choices)
    partnership = serializers.UUIDField(required=False)
    tolerance = serializers.UUIDField(required=False, help_text="For standards: issue under this.")
    stage = serializers.ChoiceField(STAGES, default=Stage.LAB_DIP.value)
    order = serializers.CharField(default="", allow_blank=True, max_length=LONGEST_NAME)
    standard = serializers.CharField(required=False, help_text="A name, for rows that name none.")
    material = serializers.CharField(
        default="", allow_blank=True, max_length=LONGEST_NAME, help_text="For rows that name none."
    )
    historical = serializers.BooleanField(default=False, help_text="For a buyer's old lots.")
    batch = serializers.UUIDField(required=False, help_text="For goods-in: the one that it is of.")
    redo_of = serializers.UUIDField(required=False, help_text="An earlier batch of the same lot.")
    instrument = serializers.UUIDField(required=False, help_text="For rows that name none.")


class MatchSerializer(Plain):
    rows = serializers.ListField(child=serializers.IntegerField(min_value=1, max_value=10**7))
    standard = serializers.CharField(
        allow_null=True, help_text="A name, or null to leave them out."
    )


class ProblemSerializer(Plain):
    level = serializers.ChoiceField(["error", "waiting", "warning"])
    file = serializers.CharField()
    row = serializers.IntegerField(allow_null=True)
    line = serializers.IntegerField(allow_null=True)
    name = serializers.CharField(allow_blank=True)
    message = serializers.CharField()


class QuestionSerializer(Plain):
    key = serializers.CharField()
    text = serializers.CharField()
    choices = serializers.DictField(child=serializers.CharField())


class UploadSerializer(serializers.ModelSerializer[Upload]):
    """Problems and questions are for the sender alone."""

    sha256 = serializers.CharField(source="file_id")
    counts = serializers.SerializerMethodField()
    left = serializers.SerializerMethodField(help_text="Records of the other kind.")
    problems = serializers.SerializerMethodField()
    questions = serializers.SerializerMethodField()

    class Meta:
        model = Upload
        fields = [
            "id",
            "kind",
            "partnership",
            "status",
            "received_at",
            "sha256",
            "counts",
            "left",
            "problems",
            "questions",
        ]

    def _is_ours(self, upload: Upload) -> bool:
        return bool(upload.organisation_id == self.context["actor"].organisation.pk)

    def get_counts(self, upload: Upload) -> dict[str, int]:
        keys = [outcome.value for outcome in reversed(Outcome)]
        if upload.kind == Upload.Kind.STANDARDS:
            keys += ["new", "changed", "unchanged"]
        return {key: upload.counts.get(key, 0) for key in keys}

    def get_left(self, upload: Upload) -> int:
        return upload.feedback.get("left", 0) if self._is_ours(upload) else 0

    @extend_schema_field(QuestionSerializer(many=True))
    def get_questions(self, upload: Upload) -> Any:
        return QuestionSerializer(upload.questions * self._is_ours(upload), many=True).data

    @extend_schema_field(ProblemSerializer(many=True))
    def get_problems(self, upload: Upload) -> list[dict[str, Any]]:
        if not self._is_ours(upload):
            return []
        error = upload.error
        held = upload.held_rows.exclude(state=HeldRow.State.MATCHED)[:MOST_PROBLEMS]
        problems = [
            *([("error", Problem(error))] if error else []),
            *(("waiting", Problem(question.text)) for question in upload.questions),
            *((_LEVELS.get(row.state, "error"), row.problem) for row in held),
            *(("warning", warning) for warning in upload.warnings),
        ]
        return [
            {"level": level, "file": upload.file_name}
            | {name: getattr(problem, name) for name in ("row", "line", "name", "message")}
            for level, problem in problems
        ]


class UploadFilter(Plain):
    partnership = serializers.UUIDField(required=False)
    kind = serializers.ChoiceField(Upload.Kind.choices, required=False)
    status = serializers.ChoiceField(Upload.Status.choices, required=False)
    since = serializers.DateTimeField(required=False, source="received_at__gte")


class Checked(Plain):
    name = serializers.CharField()
    standard = serializers.CharField()
    verdict = serializers.ChoiceField(OUTCOMES, source="verdict.outcome")
    de = serializers.FloatField(source="verdict.main.value", allow_null=True)
    notes = serializers.ListField(child=serializers.CharField())


class TrialSerializer(Plain):
    results = Checked(many=True)
    problems = serializers.ListField(child=serializers.CharField())
    questions = QuestionSerializer(many=True)
