from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django.core.exceptions import EmptyResultSet
from django.db.models import Expression, Model, UUIDField


class IdList(Expression):
    """For `__in`. The ORM would check and convert each of a hundred records, in every query."""

    output_field = UUIDField()

    def __init__(self, records: Iterable[Model | UUID]) -> None:
        super().__init__()
        self.ids = ",".join([f"'{(e if isinstance(e, UUID) else e.pk).hex}'" for e in records])

    @property
    def identity(self) -> tuple[object, ...]:
        return type(self), self.ids

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        if not self.ids:
            raise EmptyResultSet
        return f"({self.ids})", []


def array_literal(values: Iterable[object]) -> str:
    """Ids or whole numbers, as one parameter of raw SQL. psycopg adapts a list item by item."""
    return "{" + ",".join(map(str, values)) + "}"
