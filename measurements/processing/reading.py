"""Reads a file for an organisation, with the answers that it gave for files like it."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from django.utils.translation import gettext as _

from colorimetry import formats
from colorimetry.formats import rolls
from colorimetry.formats.contents import (
    Contents,
    Interview,
    NoColumns,
    Question,
    Record,
    Unanswered,
)
from colorimetry.formats.specimens import Specimen, gather
from colorimetry.formats.tables import mapping
from colorimetry.readings import Role
from evidence.canonical import digest
from measurements.models import RememberedAnswer
from parties.models import Organisation

Result = TypeVar("Result")


class Reader:
    def __init__(self, organisation: Organisation, answers: Mapping[str, str]) -> None:
        self.organisation = organisation
        self.answers = dict(answers)
        self.remembered: dict[str, str] = {}
        self.layouts: list[str] = []
        self.contents = Contents()
        # Once the file has been read, it is too late for a mapping of its columns.
        self._is_reading = False

    @property
    def layout(self) -> str:
        return digest(self.contents.layout.encode(errors="replace"))

    def read(self, content: bytes) -> None:
        """Raises Unanswered, leaving the questions in `contents`."""

        def attempt(_interview: Interview) -> None:
            try:
                self.contents = formats.read(content, self.answers)
            except NoColumns as unknown:
                self.contents = unknown.contents
                question = _(
                    "Shadebook did not understand the file's headings. Say what each column "
                    "contains."
                )
                self.contents.questions = [Question(mapping.KEY, question, {})]
            if self.contents.questions:
                raise Unanswered

        self._is_reading = True
        self.asking(attempt)
        self._is_reading = False

    def asking(self, step: Callable[[Interview], Result]) -> Result:
        """Run a step that may ask questions, and again for as long as memory can answer them."""
        while True:
            self.contents.questions.clear()
            try:
                return step(Interview(self.contents, self.answers))
            except Unanswered:
                if not self._recall():
                    raise

    def specimens(self, records: Sequence[Record], role: Role, *, is_bulk: bool) -> list[Specimen]:
        if is_bulk and rolls.KEY not in self.answers and any(map(rolls.could_have_rolls, records)):
            # It holds for every file of the layout, since rolls may come one by one.
            known = self.memory().get(rolls.KEY)
            if known and known in rolls.possible_answers(records):
                self._take({rolls.KEY: known})
            self.asking(lambda interview: rolls.ask_about_rolls(records, interview))
        return self.asking(lambda interview: gather(records, role, interview, is_bulk=is_bulk))

    def memory(self) -> dict[str, str]:
        known = RememberedAnswer.objects.filter(organisation=self.organisation, layout=self.layout)
        return dict(known.values_list("key", "value"))

    def _recall(self) -> bool:
        memory = self.memory()
        recalled = {
            question.key: memory[question.key]
            for question in self.contents.questions
            if memory.get(question.key) in question.choices and question.key not in self.answers
        }
        if mapping.KEY in memory and mapping.KEY not in self.answers and self._is_reading:
            recalled = {mapping.KEY: memory[mapping.KEY]}
        self._take(recalled)
        return bool(recalled)

    def _take(self, recalled: Mapping[str, str]) -> None:
        self.answers |= recalled
        self.remembered |= recalled
        self.layouts.append(self.layout)
