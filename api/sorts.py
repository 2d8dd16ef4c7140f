"""Shade sorts, of stored batches or of a file."""

from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import serializers

from api.base import Plain, Resource, among, ids, reads, writes
from api.readings import LightSerializer, viewing_for
from api.upload_forms import AnswersSerializer, QuestionSerializer
from colorimetry.formulas import parse_formula
from colorimetry.statistics.sorting import in_order
from measurements.models import Batch
from parties.actors import Refused
from workbench import sorting


class NewSort(LightSerializer):
    batches = ids(required=False)
    file = serializers.FileField(required=False, help_text="In place of batches.")
    answers = AnswersSerializer(required=False, help_text="In a form, `answers.KEY`.")
    limit = serializers.FloatField(default=0.5, min_value=0.01, max_value=100)
    block = serializers.FloatField(
        required=False, min_value=0.01, max_value=100, help_text="For 555. The limit by default."
    )
    formula = serializers.CharField(default="cmc:2:1", max_length=40)


class Piece(Plain):
    name = serializers.CharField()
    code = serializers.CharField(allow_null=True)
    group = serializers.IntegerField()


class SortSerializer(Plain):
    id = serializers.UUIDField()
    is_waiting = serializers.BooleanField()
    problems = serializers.ListField(child=serializers.CharField())
    questions = QuestionSerializer(many=True, help_text="Send the file again with `answers`.")
    lots = Piece(many=True)
    taper = serializers.ListField(child=serializers.ListField(child=serializers.CharField()))


def _shown(sort: sorting.Sort) -> dict[str, object]:
    result = sort.result
    pieces = zip(sort.names, result.codes, result.groups, strict=True) if result else ()
    return {
        "id": sort.pk,
        "is_waiting": sort.is_waiting,
        "problems": sort.problems,
        "questions": sort.questions,
        "lots": [{"name": name, "code": code, "group": group} for name, code, group in pieces],
        "taper": in_order(result, sort.names) if result else [],
    }


class Sorts(Resource):
    @writes(NewSort, SortSerializer, 202)
    def create(self, **data: Any) -> dict[str, object]:
        if ("file" in data) == ("batches" in data):
            raise Refused(_("Give either a file or batches."))
        viewing = viewing_for(self.actor, data["illuminant"], data["observer"])
        formula, ours = parse_formula(data["formula"]), self.actor.organisation.pk
        sort = sorting.Sort(ours, viewing, formula, data["limit"], data.get("block"))
        if "file" in data:
            sort.take_file(data["file"])
            sort.answers = data.get("answers", {})
        else:
            chosen = among(Batch.objects.visible_to(self.actor), data["batches"])
            sort.batches = [each.pk for each in chosen]
        sorting.start(sort)
        return _shown(sort)

    @reads(SortSerializer)
    def retrieve(self) -> dict[str, object]:
        """It is kept for a day."""
        if (found := sorting.find(self.actor, self.kwargs["pk"])) is None:
            raise Http404
        sorting.keep_awake(found)
        return _shown(found)
