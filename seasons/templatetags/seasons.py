from django import template

from seasons.in_use import has_lab_dips

register = template.Library()
register.filter(has_lab_dips)
