"""The machine for lots, on lab dips: with requests, rounds, and a rival who must learn nothing.

LOT_STEPS and LOT_SEED work here too.
"""

import os
from collections import Counter
from contextlib import ExitStack, suppress
from functools import wraps
from unittest import mock

from django.core.exceptions import PermissionDenied
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from audit import ledger
from disputes.actions import cases
from disputes.models import Dispute
from evidence.verifier import verify
from measurements.actions import batches, options, requests, rounds
from measurements.actions.lots import decide_lots
from measurements.actions.materials import save_material
from measurements.actions.standards import rename
from measurements.models import Batch
from parties.actors import Refused
from reports import actions as reports
from reports.documents.subjects import OfStandard
from reports.packing import evidence_of
from seasons.actions import add_to_palette
from tests.files import lab_csv
from tests.measurements.lots.asking import ACCEPT, REJECT, current
from tests.measurements.lots.test_machine import PICK, SIDE, STEPS, STEPS_IN_A_STORY, pick
from tests.reading import without_tags
from tests.seasons.asking import days
from tests.world import api_of, client_of, red, rolls_csv, undone

MATERIAL = st.sampled_from(["", "Jersey", "Jersey", "Rib", "Print", "Unknown"])
DE = st.sampled_from([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 1.2, 1.5])
APPROVED = {"accepted", "concession"}


def step(by="buyer", **arguments):
    def decorate(action):
        @wraps(action)
        def checked(self, **given):
            self.tally["steps"] += 1
            with suppress(Refused, PermissionDenied):
                action(self, **given)
            if (head := ledger.head(self.world.partnership.pk)) != self.head:
                self.head = head
                self.tally[action.__name__] += 1
                self.check(is_suppliers=given.get("side", by) == "supplier")

        return rule(**arguments)(checked)

    return decorate


class Season(RuleBasedStateMachine):
    def __init__(self, world, clients, tally):
        super().__init__()
        self.world, self.clients, self.tally = world, clients, tally
        self.scope = ExitStack()
        self.scope.enter_context(undone())
        self.head, self.listed, self.rivals = (
            ledger.head(world.partnership.pk),
            {},
            self.rivals_view(),
        )

    def teardown(self):
        self.scope.close()

    def get(self, route):
        return self.clients["api"].get(f"/api/v1/{route}/").json()["results"]

    def rivals_view(self):
        routes = ("requests", "lots", "batches")
        return [self.clients["rival"].get(f"/api/v1/{each}/").json() for each in routes]

    def check(self, *, is_suppliers):
        """The rules of the manual, held against nothing but what the API lists."""
        before, self.listed = self.listed, {each["id"]: each for each in self.get("requests")}
        lots = self.get("lots")
        for pk, request in self.listed.items():
            self.tally[request["state"]] += 1
            its = [each for each in lots if each["request"] == pk]
            self.check_request(request, Counter(each["standing"] for each in its))
            if request != before.get(pk):
                page = without_tags(self.clients["page"].get(f"/requests/{pk}/").text)
                assert ("late" if request["late"] else request["state"].capitalize()) in page
            if is_suppliers and request["state"] == "approved":
                assert pk in self.were_approved
        self.were_approved |= {pk for pk, each in self.listed.items() if each["approved"]}
        assert not any(each["may_ship"] for each in lots)
        counts = Counter(each["state"] for each in self.listed.values())
        board = self.clients["page"].get(
            self.palette.get_absolute_url(), {"partner": self.world.partnership.pk}
        )
        said = "{approved} Approved {submitted} Waiting for us {requested} Waiting for them"
        assert said.format_map(counts) in without_tags(board.text)
        assert self.rivals_view() == self.rivals
        # Issuing a report holds every stored column against a replay of the ledger.
        with undone():
            report = reports.issue(
                self.world.buyer, OfStandard(self.world.partnership, self.standard)
            )
            findings = verify(evidence_of(report))
        assert (findings.is_verified, findings.overtaken) == (True, [])

    def check_request(self, request, standings):
        state, accepted = request["state"], sum(standings[each] for each in APPROVED)
        assert request["late"] == (state == "requested" and (request["due"] or "9") < str(days(0)))
        if state == "approved":
            assert accepted == 1 or request["samples"] or standings["concession"]
        if state in {"requested", "submitted"}:
            assert (accepted, standings["not_chosen"]) == (0, 0)
        if state in {"requested", "dropped"}:
            assert not standings["awaiting"]
        if state == "submitted":
            assert standings["awaiting"] or standings["disputed"] or request["samples"]

    @initialize()
    def begin(self):
        self.standard, self.were_approved = self.world.standard("Red"), set()
        self.palette = add_to_palette(self.world.buyer, "Spring", [self.standard])
        self.world.ask(due=days(-1))
        self.world.dips(A=0.15, B=1.25)

    def request(self, number):
        return pick(self.world.partnership.requests.order_by("began_at"), number)

    def lot(self, number):
        return pick(self.world.partnership.lots.order_by("-generation", "key"), number)

    def batch(self, number):
        return pick(
            Batch.objects.filter(partnership=self.world.partnership).by_arrival().reverse(), number
        )

    @step(
        "supplier", material=MATERIAL, dips=st.dictionaries(st.sampled_from("ABC"), DE, min_size=1)
    )
    def supplier_sends(self, material, dips):
        self.world.dips(material=material, **dips)

    @step(
        "supplier", material=MATERIAL, rolls=st.dictionaries(st.sampled_from("12"), DE, min_size=1)
    )
    def supplier_sends_rolls(self, material, rolls):
        assert self.world.send(rolls_csv("A", rolls), material=material).status == "done"

    @step("supplier", number=PICK, de=DE)
    def supplier_sends_a_redo(self, number, de):
        upload = self.world.send(lab_csv({"Again": red(de)}, "Red"), redo_of=self.lot(number))
        assert upload.status == "done"

    @step("supplier", number=PICK)
    def supplier_withdraws(self, number):
        batches.withdraw(self.world.supplier, [self.batch(number)], "A slip")

    @step("supplier", names=st.sampled_from(["A", "AB", "C"]))
    def supplier_sends_samples(self, names):
        for request in self.world.partnership.requests.filter(material__name="Print").open()[:1]:
            options.send_samples(self.world.supplier, request, list(names))

    @step(side=SIDE, number=PICK, other=PICK)
    def marks_a_redo(self, side, number, other):
        batches.mark_redo(getattr(self.world, side), self.batch(number), self.lot(other))

    @step(side=SIDE, number=PICK, other=st.none() | PICK)
    def places_a_dip(self, side, number, other):
        request = None if other is None else self.request(other)
        options.place_dip(getattr(self.world, side), self.lot(number), request)

    @step(material=st.sampled_from(["", "Jersey", "Rib", "Print"]), due=st.sampled_from([-1, 5]))
    def buyer_asks(self, material, due):
        self.world.ask(material=material, due=days(due))

    @step(number=PICK, option=PICK, best_can_do=st.booleans())
    def buyer_approves(self, number, option, best_can_do):
        request = self.request(number)
        ids = [*map(str, request.lots.order_by("key", "generation").values_list("pk", flat=True))]
        chosen = pick(ids + [each.id for each in request.record.samples], option)
        rounds.approve(self.world.buyer, request, chosen, ACCEPT, best_can_do=best_can_do)

    @step(number=PICK)
    def buyer_rejects_a_round(self, number):
        rounds.reject_round(self.world.buyer, request := self.request(number), REJECT, due=days(3))
        request.refresh_from_db()
        assert (request.state, request.due) == ("requested", days(3))

    @step(number=PICK)
    def buyer_takes_an_answer_back(self, number):
        rounds.reopen_round(self.world.buyer, self.request(number))

    @step(number=PICK, accepts=st.booleans(), on_batch=st.booleans())
    def buyer_decides_elsewhere(self, number, accepts, on_batch):
        judgement = ACCEPT if accepts else REJECT
        if on_batch:
            batches.decide(self.world.buyer, [self.batch(number)], judgement)
        else:
            decide_lots(self.world.buyer, [self.lot(number)], judgement)

    @step(number=PICK, how=st.sampled_from(["drop", "restore", "restore", "date"]))
    def buyer_changes_a_request(self, number, how):
        chosen = self.world.buyer, [self.request(number)]
        if how == "date":
            requests.change_requests(*chosen, due=days(-2))
        else:
            (requests.drop_requests if how == "drop" else requests.restore_requests)(*chosen)

    @step(code=st.sampled_from(["R-1", "R-2"]))
    def buyer_gives_a_code(self, code):
        rename(self.world.buyer, self.standard, name="Red", code=code)

    @step(number=PICK, then=st.sampled_from(["", "close", "concession", "rework"]))
    def a_dispute(self, number, then):
        case = Dispute.objects.open().first() or self.world.dispute(*current(self.lot(number)))
        if then == "close":
            cases.close_dispute(self.world.buyer, case, "Let it be")
        elif then:
            self.world.settle(case, then)


def test_every_source_agrees_on_requests_and_a_rival_learns_nothing(world):
    assert world.rival_tolerance
    save_material(world.buyer, None, name="Print", is_by_eye=True)
    world.ask(supplier=world.rival.supplying[0], material="Rib")
    world.dips(actor=world.rival, A=0.15)
    clients = {
        "page": client_of(world.buyer),
        "api": api_of(world.supplier),
        "rival": api_of(world.rival),
    }
    tally = Counter()

    @seed(int(os.environ.get("LOT_SEED", "1")))
    def start():
        return Season(world, clients, tally)

    wanted = settings(
        max_examples=STEPS // STEPS_IN_A_STORY - 1,
        stateful_step_count=STEPS_IN_A_STORY,
        suppress_health_check=list(HealthCheck),
        phases=[Phase.generate],
    )
    with mock.patch("reports.pdf.render", return_value=b"%PDF"):
        run_state_machine_as_test(start, settings=wanted)
    print(dict(tally))
    assert tally["approved"] > 0
