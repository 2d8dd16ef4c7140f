"""What an upload asks its sender."""

from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from colorimetry.formats.contents import Question
from colorimetry.readings import name_key
from measurements.models import HeldRow, Standard, Upload
from ui.retelling import retold

MOST_RADIOS = 6
MOST_GROUPS = 100
# Rows that name no standard are placed one by one, unless there are more than this.
MOST_SINGLE_ROWS = 30
LEAVE_OUT = "out"


class QuestionsForm(forms.Form):
    def __init__(self, data: Any, questions: list[Question]) -> None:
        super().__init__(data)
        for question in questions:
            few = len(question.choices) <= MOST_RADIOS
            said = str if question.key == "sheet" else retold
            choices = [(value, said(label)) for value, label in question.choices.items()]
            self.fields[question.key] = forms.ChoiceField(
                label=retold(question.text),
                choices=([] if few else [("", _("Choose…"))]) + choices,
                widget=forms.RadioSelect if few else forms.Select,
            )


@dataclass
class Group:
    """Waiting rows that get one answer, since they name the same standard."""

    standard_name: str
    rows: list[int] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    nearest: Standard | None = None
    # It is a standard that the supplier has been asked to accept.
    is_offered: bool = False


class MatchForm(forms.Form):
    def __init__(self, data: Any, upload: Upload) -> None:
        super().__init__(data)
        assert upload.partnership is not None
        issued = list(Standard.objects.issued_in(upload.partnership))
        self.standards = {str(standard.pk): standard for standard in issued}
        by_key = {standard.key: standard for standard in issued}
        offered = Standard.objects.offered_in(upload.partnership).by_key()
        groups = _groups(upload)
        self.groups = {f"row_{group.rows[0]}": group for group in groups[:MOST_GROUPS]}
        self.more = len(groups) - len(self.groups)
        self.every_row = [row for group in groups for row in group.rows]
        neither = [("", _("Decide later")), (LEAVE_OUT, _("Leave out"))]
        named = [(pk, standard.name) for pk, standard in self.standards.items()]
        for name, group in self.groups.items():
            key = name_key(group.standard_name)
            group.is_offered = key in offered and key not in by_key
            group.nearest = next((by_key[near] for near in get_close_matches(key, by_key, 1)), None)
            suggested = [(str(each.pk), each.name) for each in filter(None, [group.nearest])]
            self.fields[name] = forms.ChoiceField(
                choices=[*neither, *suggested, *(each for each in named if each not in suggested)],
                required=False,
                # The buyer has issued it since. A near miss is only ever suggested.
                initial=str(by_key[key].pk) if key in by_key else "",
                widget=forms.Select(
                    {"aria-label": _("Standard for %s") % (group.standard_name or group.names[0])}
                ),
            )

    def rows(self) -> list[tuple[Group, forms.BoundField]]:
        return [(group, self[name]) for name, group in self.groups.items()]

    def choices(self, *, leave_out_the_rest: bool) -> dict[int, Standard | None]:
        chosen = {
            row: self.standards.get(self.cleaned_data[name])
            for name, group in self.groups.items()
            if self.cleaned_data[name]
            for row in group.rows
        }
        return dict.fromkeys(self.every_row) | chosen if leave_out_the_rest else chosen


def _groups(upload: Upload) -> list[Group]:
    waiting = upload.held_rows.filter(state=HeldRow.State.WAITING)
    singly = waiting.filter(standard_name="").count() <= MOST_SINGLE_ROWS
    groups: dict[object, Group] = {}
    for row, name, standard_name in waiting.values_list("row", "name", "standard_name"):
        key = name_key(standard_name) or (row if singly else "")
        group = groups.setdefault(key, Group(standard_name))
        group.rows.append(row)
        group.names.append(name or _("Reading %d") % row)
    return list(groups.values())
