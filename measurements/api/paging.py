from typing import Any
from uuid import UUID

from django.db.models import Q
from rest_framework.exceptions import NotFound
from rest_framework.pagination import BasePagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

PAGE_SIZE = 500


class ArrivalPaging(BasePagination):
    """Batches in order of arrival. The cursor is the id of the last one seen.

    DRF's own cursor falls back to an offset among equal times, and a whole file arrives at once.
    """

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        batches = queryset.order_by("received_at", "row", "pk")
        if cursor := request.query_params.get("cursor"):
            try:
                last = queryset.model.objects.visible_to(request.auth).get(pk=UUID(cursor))
            except (ValueError, queryset.model.DoesNotExist):
                raise NotFound("The cursor is not one that this list gave out.") from None
            same_time = Q(row__gt=last.row) | Q(row=last.row, pk__gt=last.pk)
            batches = batches.filter(received_at__gte=last.received_at).filter(
                Q(received_at__gt=last.received_at) | same_time
            )
        window = list(batches[: PAGE_SIZE + 1])
        self.next = None
        if len(window) > PAGE_SIZE:
            self.next = replace_query_param(request.build_absolute_uri(), "cursor", window[-2].pk)
        return window[:PAGE_SIZE]

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"results": data, "next": self.next})

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        link = {"type": "string", "format": "uri", "nullable": True}
        properties = {"results": schema, "next": link}
        return {"type": "object", "required": list(properties), "properties": properties}

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        return [{"name": "cursor", "in": "query", "required": False, "schema": {"type": "string"}}]
