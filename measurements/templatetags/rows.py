"""The rows of a table of lots or batches. Each is drawn again only when its ledger has moved."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django import template
from django.core.cache import caches
from django.db.models import QuerySet
from django.template import Context
from django.utils.safestring import mark_safe

from parties.remembering import key_of, stamps
from ui.listing import Listing

register = template.Library()

Rows = Listing[Any] | QuerySet[Any] | Sequence[Any]


@register.simple_tag(takes_context=True)
def table_rows(context: Context, name: str, rows: Rows, **choices: object) -> str:
    """`name` is lot or batch. A row sees only the actor and `choices`, which its key holds."""
    assert context.template is not None
    row = context.template.engine.get_template(f"measurements/parts/{name}_row.html")
    actor = context["actor"]

    def drawn(record: object) -> str:
        return row.render(context.new({**choices, "actor": actor, name: record}))

    if isinstance(rows, Listing):
        outline, source = rows.outline, rows.everything
    elif isinstance(rows, QuerySet):
        outline = [(each.pk, each.partnership_id) for each in rows]
        source = rows.model.objects.for_display()
    else:
        return mark_safe("".join(map(drawn, rows)))
    shown = {partnership for _pk, partnership in outline}
    stamped = stamps(actor, (each for each in actor.partnerships if each.pk in shown))
    variant = key_of(name, len(actor.partnerships) > 1, choices)
    keys: dict[UUID, str] = {pk: key_of(variant, pk, stamped[its]) for pk, its in outline}
    kept = caches["pages"].get_many(keys.values())
    if missing := [pk for pk, key in keys.items() if key not in kept]:
        caches["pages"].set_many(
            new := {keys[e.pk]: drawn(e) for e in source.filter(pk__in=missing)}
        )
        kept |= new
    return mark_safe("".join([kept.get(key, "") for key in keys.values()]))
