from django.utils.translation import gettext_lazy as _

from colorimetry.rule import Outcome
from colorimetry.terms import Stage

STAGES = [(Stage.LAB_DIP.value, _("Lab dip")), (Stage.BULK.value, _("Bulk"))]
OUTCOMES = [
    (Outcome.FAIL.value, _("Fail")),
    (Outcome.NOT_COMPARABLE.value, _("Not comparable")),
    (Outcome.MARGINAL.value, _("Marginal")),
    (Outcome.PASS.value, _("Pass")),
]
SETTLED_AS = [
    ("accept", _("Accepted by settlement")),
    ("concession", _("Accepted with a concession")),
    ("rework", _("To be reworked")),
    ("reject", _("Rejected by settlement")),
]
