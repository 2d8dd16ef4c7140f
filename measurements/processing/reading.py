"""Reads a file for an organisation, with the answers that it gave for files like it."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from colorimetry import formats
from colorimetry.formats.contents import Contents, Interview, Unanswered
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

    @property
    def layout(self) -> str:
        return digest(self.contents.layout.encode(errors="replace"))

    def read(self, content: bytes) -> None:
        """Raises Unanswered, leaving the questions in `contents`."""

        def attempt(_interview: Interview) -> None:
            self.contents = formats.read(content, self.answers)
            if self.contents.questions:
                raise Unanswered

        self.asking(attempt)

    def asking(self, step: Callable[[Interview], Result]) -> Result:
        """Run a step that may ask questions, and again for as long as memory can answer them."""
        while True:
            self.contents.questions.clear()
            try:
                return step(Interview(self.contents, self.answers))
            except Unanswered:
                if not self._recall():
                    raise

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
        self.answers |= recalled
        self.remembered |= recalled
        self.layouts.append(self.layout)
        return bool(recalled)
