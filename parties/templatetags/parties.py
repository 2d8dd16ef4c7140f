from django import template
from django.template import Context
from django.utils.translation import gettext as _

from parties.models import Partnership

register = template.Library()


@register.simple_tag(takes_context=True)
def partner(context: Context, partnership: Partnership) -> str:
    """The other side's name."""
    return partnership.partner_of(context["actor"].organisation).name


@register.simple_tag(takes_context=True)
def relation(context: Context, partnership: Partnership) -> str:
    return _("Our supplier") if context["actor"].buys_in(partnership) else _("Our buyer")
