from django import template
from django.template import Context

from parties.models import Partnership

register = template.Library()


@register.simple_tag(takes_context=True)
def partner(context: Context, partnership: Partnership) -> str:
    """The other side's name."""
    return partnership.partner_of(context["actor"].organisation).name
