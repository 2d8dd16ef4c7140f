"""Finds the request and round that each lab dip answers, or opens a request for it."""

from collections import defaultdict
from collections.abc import Sequence
from uuid import UUID

from django.db.models import Q
from django.utils.translation import gettext as _

from audit.ledger import Event
from colorimetry.formats.contents import Problem
from colorimetry.readings import name_key
from evidence.lots.rounds import OPEN, RequestState
from measurements.actions.request_events import Place, made_event
from measurements.models import Material, Request, Standard
from measurements.processing.job import Job
from measurements.processing.passes import Judged


class Routing:
    """For one pass, under the chain's lock."""

    def __init__(self, job: Job, judged: Sequence[Judged]) -> None:
        self.job, self.upload = job, job.upload
        assert self.upload.partnership is not None
        self.partnership = self.upload.partnership
        self.opened: list[Request] = []
        self._open: dict[UUID, list[Request]] = defaultdict(list)
        self._places: dict[tuple[UUID, str], Place] = {}
        self._materials: dict[str, Material | None] = {"": None}
        standards = {each.pin.standard_id for each in judged}
        # One that its dips have left is used again, so that a withdrawn dip keeps its lot.
        usable = Q(state__in=OPEN, waits=False) | Q(is_planned=False, rounds=0)
        found = self.partnership.requests.filter(usable, standard__in=standards)
        for request in found.select_related("standard", "material"):
            if request.is_open or not request.record.dropped:
                self._open[request.standard_id].append(request)

    def material_name(self, judged: Judged) -> str:
        return judged.specimen.first.material or self.upload.material

    def material(self, name: str) -> Material | None:
        if name not in self._materials:
            theirs = Material.objects.filter(buyer=self.partnership.buyer_id)
            self._materials[name] = theirs.named(name).order_by("-is_listed").first()
        return self._materials[name]

    def place(self, judged: Judged) -> Place:
        """Only for a row that will be stored, since this may open a request."""
        standard, name = judged.pin.standard, self.material_name(judged)
        if (key := (standard.pk, name_key(name))) not in self._places:
            request = self._find(standard, name)
            self._places[key] = Place.next_in(request) if request else Place()
            if request is None:
                self._ask(judged)
        return self._places[key]

    def _find(self, standard: Standard, name: str) -> Request | None:
        requests, material = self._open[standard.pk], self.material(name)
        if not name:
            fitting = [each for each in requests if each.is_planned or not each.material]
            fitting = fitting or [each for each in requests if each.is_open]
        elif not (fitting := [each for each in requests if material and each.material == material]):
            is_known = material is not None and material.is_listed
            # A name that the buyer does not use may be the supplier's word for any material.
            fitting = [e for e in requests if e.is_planned and not (is_known and e.material)]
            if any(each.material for each in fitting):
                return None
        if not fitting:
            return self._open_request(standard, material or self._coin(name))
        # A request that only a stray dip opened does not compete with what the buyer asked for.
        fitting = [each for each in fitting if _is_asked_for(each)] or fitting
        fitting = [each for each in fitting if each.is_open] or fitting[:1]
        return fitting[0] if len(fitting) == 1 else None

    def _coin(self, name: str) -> Material | None:
        if name:
            self._materials[name] = Material.objects.get_or_create(
                buyer_id=self.partnership.buyer_id,
                key=name_key(name),
                defaults={"name": name, "is_listed": False},
            )[0]
        return self._materials[name]

    def _open_request(self, standard: Standard, material: Material | None) -> Request:
        request = Request(
            buyer_id=self.partnership.buyer_id,
            partnership=self.partnership,
            standard=standard,
            material=material,
            began_at=self.upload.received_at,
        )
        self.opened.append(request)
        if material:
            # For the same material under its code, later in this file.
            self._open[standard.pk].append(request)
        return request

    def _ask(self, judged: Judged) -> None:
        said = _(
            "This file did not say which request the lab dips for %s answer. They have their "
            "verdicts. If they still have no request, choose it on this page or under Lab dips."
        )
        self.job.warnings.append(Problem(said % judged.pin.standard))

    def store_opened(self) -> list[Event]:
        return list(map(made_event, Request.objects.bulk_create(self.opened, batch_size=1000)))


def _is_asked_for(request: Request) -> bool:
    """The buyer made it, or has asked for its next round."""
    return request.is_planned or (request.state == RequestState.REQUESTED and request.rounds > 0)
