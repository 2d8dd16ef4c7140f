"""Shade sorts of stored batches. `shadebook sort` takes a file."""

from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import serializers

from api.base import (
    Plain,
    Resource,
    among,
    ids,
    reads,
    writes,
)
from colorimetry.formulas import parse_formula
from colorimetry.illuminants import Viewing
from colorimetry.sorting import in_order
from measurements.models import Batch
from reports import sorting


class NewSort(Plain):
    batches = ids()
    limit = serializers.FloatField(default=0.5, min_value=0.01, max_value=100)
    formula = serializers.CharField(default="cmc:2:1", max_length=40)
    illuminant = serializers.CharField(default="D65", max_length=20)
    observer = serializers.IntegerField(default=10)


class Piece(Plain):
    name = serializers.CharField()
    code = serializers.CharField(allow_null=True)
    group = serializers.IntegerField()


class SortSerializer(Plain):
    id = serializers.UUIDField()
    is_waiting = serializers.BooleanField()
    problems = serializers.ListField(child=serializers.CharField())
    lots = Piece(many=True)
    taper = serializers.ListField(child=serializers.ListField(child=serializers.CharField()))


def _shown(sort: sorting.Sort) -> dict[str, object]:
    result = sort.result
    pieces = zip(sort.names, result.codes, result.groups, strict=True) if result else ()
    return {
        "id": sort.pk,
        "is_waiting": sort.is_waiting,
        "problems": sort.problems,
        "lots": [{"name": name, "code": code, "group": group} for name, code, group in pieces],
        "taper": in_order(result, sort.names) if result else [],
    }


class Sorts(Resource):
    @writes(NewSort, SortSerializer, 202)
    def create(self, batches: Any, limit: float, formula: str, **light: Any) -> dict[str, object]:
        chosen = among(Batch.objects.visible_to(self.actor), batches)
        title, ours = _("%d batches") % len(chosen), self.actor.organisation.pk
        sort = sorting.Sort(ours, title, Viewing(**light), parse_formula(formula), limit, None)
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
