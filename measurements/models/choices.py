from django.utils.translation import gettext_lazy as _

from colorimetry.judging.rule import Outcome
from colorimetry.judging.terms import Stage
from evidence.lots import words

STAGES = [(Stage.LAB_DIP.value, _("Lab dip")), (Stage.BULK.value, _("Bulk"))]
OUTCOMES = [
    (Outcome.FAIL.value, _("Fail")),
    (Outcome.NOT_COMPARABLE.value, _("Not comparable")),
    (Outcome.MARGINAL.value, _("Marginal")),
    (Outcome.PASS.value, _("Pass")),
]
STANDINGS = [(state.value, _(label)) for state, label in words.STATES.items()]
SETTLED_AS = [
    ("accept", _("Accepted by settlement")),
    ("concession", _("Accepted with a concession")),
    ("rework", _("To be reworked")),
    ("reject", _("Rejected by settlement")),
]
REQUEST_STATES = [(state.value, _(label)) for state, label in words.REQUEST_STATES.items()]
