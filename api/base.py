"""What all routes share. The same serializers describe a route and do its work."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, TypeVar, cast
from uuid import UUID

from django.db.models import Model, QuerySet
from django.http import Http404, HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from api.authentication import actor_of
from api.paging import Paging
from api.replays import once
from measurements.models import Standard, Upload
from parties.actors import Actor
from parties.models import Partnership

Row = TypeVar("Row", bound=Model)
Plain = serializers.Serializer[Any]
Handler = Callable[..., Any]
FILE = OpenApiTypes.BINARY


class Error(Plain):
    def get_fields(self) -> dict[str, Any]:
        return {"detail": serializers.CharField(), "fields": serializers.DictField(required=False)}


class Reason(Plain):
    reason = serializers.CharField(max_length=2000)


class Secret(serializers.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_null=True, help_text="Shown once: null in a replay.", **options)


def standard_filter() -> serializers.CharField:
    return serializers.CharField(required=False, help_text="Its name or code, or an earlier one.")


def ids(**options: Any) -> serializers.ListField:
    return serializers.ListField(
        child=serializers.UUIDField(), min_length=1, max_length=2000, **options
    )


_ERRORS = dict.fromkeys((400, 401, 403, 404, 409, 413, 415, 429, 503), Error)
_KEY = OpenApiParameter(
    "Idempotency-Key", str, OpenApiParameter.HEADER, description="Makes it safe to send again."
)


def valid(kind: Any, data: Any, *, many: bool = False) -> Any:
    serializer = kind(data=data, many=many)
    serializer.is_valid(raise_exception=True)
    return serializer.validated_data


def reads(gives: Any, query: Any = None, media_type: str = "") -> Callable[[Handler], Handler]:
    """For a GET. The method is handed the query's values, and returns what is to be shown."""

    def decorate(method: Handler) -> Handler:
        success = (200, media_type) if media_type else 200

        @extend_schema(parameters=[query] if query else [], responses={success: gives, **_ERRORS})
        @wraps(method)
        def handler(view: "Resource", request: Request, **_path: Any) -> HttpResponseBase:
            found = method(view, **(valid(query, request.query_params) if query else {}))
            return found if media_type else view.show(gives, found)

        return handler

    return decorate


def writes(
    takes: Any = None,
    gives: Any = None,
    status: int = 200,
    *,
    many: bool = False,
    replays: bool = True,
) -> Callable[[Handler], Handler]:
    """For a change. The method is handed the body's values. With nothing to show, it is a 204."""

    def decorate(method: Handler) -> Handler:
        @extend_schema(
            request=takes(many=True) if many else takes,
            parameters=[_KEY] * replays,
            responses={status if gives else 204: gives, **_ERRORS},
        )
        @wraps(method)
        def handler(view: "Resource", request: Request, **_path: Any) -> Response:
            data = valid(takes, request.data, many=many) if takes else {}

            def act() -> Response:
                made = method(view, data) if many else method(view, **data)
                return view.show(gives, made, status) if gives else Response(status=204)

            return once(request, [request.method, data], act) if replays else act()

        return handler

    return decorate


def route(
    method: Any, *, detail: bool = True, url_path: str | None = None
) -> Callable[[Handler], Handler]:
    """DRF's `action`, but keeping the schema that `reads` or `writes` has attached."""

    def decorate(handler: Any) -> Handler:
        described = handler.kwargs
        action([method], detail=detail, url_path=url_path)(handler)
        handler.kwargs |= described
        return cast(Handler, handler)

    return decorate


def among(rows: QuerySet[Row], wanted: Sequence[UUID]) -> list[Row]:
    """All of them, or a 404."""
    found = list(rows.filter(pk__in=wanted))
    if len(found) != len(set(wanted)):
        raise Http404
    return found


class Resource(GenericViewSet):  # type: ignore[type-arg]
    lookup_value_converter = "uuid"
    pagination_class = Paging
    order: tuple[str, ...] = ()

    @property
    def actor(self) -> Actor:
        return actor_of(self.request)

    def visible(self) -> QuerySet[Any]:
        """All that the actor may see. Anything else is a 404."""
        raise NotImplementedError

    def get_queryset(self) -> QuerySet[Any]:
        return self.visible()

    def matching(self, where: dict[str, Any]) -> QuerySet[Any]:
        """A filter that names what is not the actor's is a 404 too."""
        if partnership := where.get("partnership"):
            among(Partnership.objects.of(self.actor.organisation), [partnership])
        rows: Any = self.visible()
        if upload := where.get("upload"):
            among(Upload.objects.visible_to(self.actor), [upload])
            rows = rows.sent_in(upload)
        if (name := where.pop("standard", None)) is not None:
            rows = rows.filter(
                standard__in=Standard.objects.visible_to(self.actor).named(name).values("pk")
            )
        return cast(QuerySet[Any], rows.filter(**{k: v for k, v in where.items() if k != "upload"}))

    def show(self, kind: Any, found: Any, status: int = 200) -> Response:
        return Response(kind(found, context={"actor": self.actor}).data, status)


def listed(gives: Any, filters: Any = None) -> Handler:
    """A resource's `list`. Each filter's `source` is a lookup."""

    @extend_schema(
        parameters=[filters] if filters else [], responses={200: gives(many=True), **_ERRORS}
    )
    def list(view: Resource, request: Request) -> Response:
        where = valid(filters, request.query_params.dict()) if filters else {}
        page = view.paginate_queryset(view.matching(where))
        return view.get_paginated_response(
            gives(page, many=True, context={"actor": view.actor}).data
        )

    return list


def retrieved(gives: Any) -> Handler:
    def retrieve(view: Resource) -> Any:
        return view.get_object()

    return reads(gives)(retrieve)
