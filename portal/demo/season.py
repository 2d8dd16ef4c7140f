"""The demo's lab dips: one season that is finished, and one that is in progress."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import TYPE_CHECKING

from colorimetry.judging.rule import Outcome
from colorimetry.judging.terms import Stage
from measurements.actions import options, rounds, standards, uploads
from measurements.actions.deciding import Judgement
from measurements.actions.materials import save_material
from measurements.actions.requests import Wanted
from measurements.models import Material, Request, Standard, Upload
from portal.demo.cast import BUYERS_SERIAL, DAYS, Mill
from portal.demo.dyehouse import NEW_RECIPES, Dyeing
from seasons.actions import add_to_palette, request_for
from seasons.desk import Desk

if TYPE_CHECKING:
    from portal.demo.story import Story


class Season:
    def __init__(self, story: "Story") -> None:
        self.story, self.colourist = story, story.colourist
        self.mills = (story.main, story.rival)

    def first(self) -> None:
        with self.story.day(5):
            self.jersey = save_material(self.colourist, None, name="Jersey", code="J-180")
            for mill in self.mills:
                self._ask(
                    "Core colours", mill.shades, self.jersey, mill, 11 + (mill is self.mills[0])
                )
        for number, scatter in enumerate((0.09, 0.05, 0.02, 0.01), 1):
            with self.story.day(4 + 7 * number):
                for mill in self.mills:
                    self._dip(mill, self._open(mill), scatter, "AB")
            with self.story.day(6 + 7 * number):
                self._review(11 + 7 * number)

    def second(self) -> None:
        story, (main, rival) = self.story, self.mills
        with story.day(DAYS - 24):
            new = [Dyeing(name, name) for name in NEW_RECIPES]
            story.upload(self.colourist, new, BUYERS_SERIAL, uploads.Purpose(Upload.Kind.STANDARDS))
            for number, each in enumerate(self._named([*NEW_RECIPES]), 1):
                standards.rename(self.colourist, each, name=each.name, code=f"SP-{100 + number}")
            add_to_palette(self.colourist, "Spring", self._named([*NEW_RECIPES, "Sage"]))
            rib = save_material(self.colourist, None, name="Rib", code="R-240")
            self.print = save_material(self.colourist, None, name="Print", is_by_eye=True)
            for mill, material, shades in (
                (main, self.jersey, [*NEW_RECIPES]),
                (main, rib, [*NEW_RECIPES][:4]),
                (rival, self.jersey, [*NEW_RECIPES][2:]),
            ):
                self._ask("Spring", shades, material, mill, DAYS - 14)
            self._ask("Spring", ["Coral", "Iris"], self.print, main, DAYS + 6)
        for mill, day, held_back in ((main, DAYS - 15, 1), (rival, DAYS - 12, 2)):
            with story.day(day):
                self._dip(mill, self._open(mill)[:-held_back], 0.14, "ABC")
        with story.day(DAYS - 10):
            self._review(DAYS + 2)

    def latest(self) -> None:
        main = self.mills[0]
        with self.story.day(DAYS - 1):
            again = [each for each in self._open(main) if each.is_planned and each.round > 1]
            self._dip(main, again[:-1], 0.06, "ABC")
            printed = main.partnership.requests.get(material=self.print, standard__name="Coral")
            options.send_samples(
                main.lab, printed, ["A", "B"], "Sent by courier. The parcel is made up."
            )

    def _day(self, number: int) -> date:
        return (self.story.start + timedelta(days=number)).date()

    def _named(self, names: Sequence[str]) -> list[Standard]:
        return [self.colourist.organisation.standards.get(name=each) for each in names]

    def _ask(self, palette: str, shades: Sequence[str], on: Material, mill: Mill, day: int) -> None:
        chosen = self._named(shades)
        wanted = [Wanted(each, on, mill.partnership, self._day(day)) for each in chosen]
        request_for(self.colourist, add_to_palette(self.colourist, palette, chosen), wanted)

    def _open(self, mill: Mill) -> list[Request]:
        asked = Request.objects.to_answer(mill.lab).exclude(material__is_by_eye=True)
        return list(asked.for_display().order_by("material__key", "standard__key"))

    def _dip(self, mill: Mill, requests: Sequence[Request], scatter: float, letters: str) -> None:
        for material in dict.fromkeys(each.material for each in requests):
            dips = [
                self.story.dye(f"{each.standard} {each.round}{letter}", each.standard.name, scatter)
                for each in requests
                if each.material == material
                for letter in letters
            ]
            self.story.send(mill, dips, Stage.LAB_DIP, material=str(material))

    def _review(self, next_due: int) -> None:
        waiting = Request.objects.to_review(self.colourist).for_display()
        for request in waiting.order_by(
            "standard__key", "material__key", "partnership__supplier__name"
        ):
            shown, best = Desk(request, self.colourist).shown, request.progress.rounds[-1].best
            assert shown is not None
            if best.outcome is Outcome.PASS:
                grade = round(2 * (5 - (best.de or 0) / 1.2)) / 2
                seen = Judgement(True, light_source="D65", looked_acceptable=True, grade=grade)
                rounds.approve(self.colourist, request, best.id, seen)
            else:
                advice = Judgement(False, advice=shown.suggested_advice())
                rounds.reject_round(self.colourist, request, advice, due=self._day(next_due))
