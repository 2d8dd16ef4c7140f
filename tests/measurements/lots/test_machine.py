"""Supplier, buyer and referee take any action in any order.

LOT_STEPS asks for a longer run than the usual one, and LOT_SEED for another.
"""

import os
from collections import Counter
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import wraps
from unittest import mock

from django.core.exceptions import PermissionDenied
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, precondition, rule, run_state_machine_as_test

from audit import ledger
from colorimetry.judging.rule import Band, Rule
from disputes.actions import cases, settlements
from disputes.models import Dispute, Settlement
from evidence.verifier import verify
from measurements.actions import batches
from measurements.actions.lots import decide_lots, take_out_roll
from measurements.models import Batch, GoodsIn, Lot
from parties.actors import Refused
from reports.packing import evidence_of
from tests.measurements.lots.asking import ACCEPT, REJECT, certify, current, on_certificate, on_page
from tests.world import PASSWORD, api_of, client_of, rolls_csv, terms, undone

STEPS, STEPS_IN_A_STORY = int(os.environ.get("LOT_STEPS", "150")), 30
NAMES, ROLLS = st.sampled_from("AAB"), st.sampled_from(["", "1", "1", "2", "2", "3"])
# Few enough to come again. From 0.90 a reading is marginal, and over 1.00 it fails.
READINGS = st.dictionaries(
    ROLLS,
    st.sampled_from([n / 20 for n in range(1, 15)] + [0.95, 1.2, 1.5]),
    min_size=1,
    max_size=3,
)
PICK, SIDE = st.integers(0, 11), st.sampled_from(["buyer", "supplier"])
OUTCOME = st.sampled_from(["accept", "concession", "rework", "reject", "withdrawn"])


@dataclass
class Objection:
    """The test's own note of one. Where the rules leave room, it takes the objection as lifted."""

    lot: object
    rolls: set
    # The values objected to, and what could take it back.
    values: set
    cause: object = None
    entry: int = 0


def pick(rows, number):
    rows = list(rows)
    return rows[number % len(rows)] if rows else None


def step(**arguments):
    """A rule whose action may be refused. Every source is asked after any that is not."""

    def decorate(action):
        @wraps(action)
        def checked(self, **given):
            self.tally["steps"] += 1
            with suppress(Refused, PermissionDenied):
                action(self, **given)
            if (head := ledger.head(self.world.partnership.pk)) != self.head:
                self.head = head
                self.tally[action.__name__] += 1
                self.check()

        needs_a_lot = precondition(lambda self: self.lots or action.__name__ == "supplier_sends")
        return needs_a_lot(rule(**arguments)(checked))

    return decorate


class Trade(RuleBasedStateMachine):
    def __init__(self, world, clients, tally):
        super().__init__()
        self.world, (self.page, self.api), self.tally = world, clients, tally
        self.scope = ExitStack()
        self.scope.enter_context(undone())
        self.head, self.lots, self.lab = ledger.head(world.partnership.pk), [], None
        self.objections, self.approved, self.settled = [], set(), set()

    def teardown(self):
        self.scope.close()

    def check(self):
        before = {each.pk: (each.standing_json, each.history_json) for each in self.lots}
        self.lots = list(Lot.objects.order_by("key", "generation"))
        stored = {str(each.pk): (each.standing, each.may_ship) for each in self.lots}
        listed = self.api.get("/api/v1/lots/?changed_since=2000-01-01T00:00Z").json()["results"]
        assert {each["id"]: (each["standing"], each["may_ship"]) for each in listed} == stored
        for lot in self.lots:
            self.tally[lot.standing] += 1
            if before.get(lot.pk) != (lot.standing_json, lot.history_json):
                assert on_page(self.page, lot) == stored[str(lot.pk)]
        if any(each.standing != "withdrawn" for each in self.lots):
            with undone():
                report = certify(self.world, *self.lots)
                findings = verify(evidence_of(report))
            assert on_certificate(report) == stored
            assert (findings.is_verified, findings.overtaken) == (True, [])
            assert findings.standings.proved[0].endswith(f"{len(stored)} of {len(stored)}.")
        self.no_lot_with_an_objection_may_ship(listed)

    def no_lot_with_an_objection_may_ship(self, listed):
        """Only the buyer's and referee's steps below ever remove one of the test's objections."""
        held = {str(each.lot) for each in self.objections}
        values = {value for each in self.objections for value in each.values}
        for lot in (each for each in listed if each["may_ship"]):
            assert lot["id"] not in held
            if lot["id"] not in self.approved:
                assert values.isdisjoint(round(each["de"], 2) for each in lot["rolls"])
        looks_clear = Batch.objects.filter(is_current=True, status__in=["cleared", "accepted"])
        assert not looks_clear.filter(lot__in=held).exists()
        self.tally["objections held"] += len(held)

    def rolls_now(self, lot_id, batch=None):
        rolls = self.api.get(f"/api/v1/lots/{lot_id}/").json()["rolls"]
        return {
            each["name"]: round(each["de"], 2)
            for each in rolls
            if batch is None or each["batch"] == str(batch.pk)
        }

    def object(self, lot_id, rolls, cause=None):
        # After a signed acceptance, only a dispute is sure to count.
        if rolls and (lot_id not in self.settled or isinstance(cause, Dispute)):
            entry = ledger.head(self.world.partnership.pk).number
            self.objections.append(Objection(lot_id, set(rolls), set(rolls.values()), cause, entry))

    def lift(self, lot_id, rolls):
        self.approved.add(str(lot_id))
        still_there = set(self.rolls_now(lot_id))
        for each in self.objections:
            if each.lot == lot_id and not isinstance(each.cause, Dispute):
                each.rolls, each.values = (each.rolls & still_there) - set(rolls), set()
        self.objections = [each for each in self.objections if each.rolls]

    def take_back(self, cause):
        self.objections = [each for each in self.objections if each.cause != cause]

    def rule_on(self, lot_id, rolls, *, accepts):
        self.lift(lot_id, rolls) if accepts else self.object(lot_id, rolls)

    # The supplier, alone

    @step(name=NAMES, readings=READINGS, order=st.sampled_from(["", "", "", "PO-1", "PO-2"]))
    def supplier_sends(self, name, readings, order):
        self.world.send(rolls_csv(name, readings), stage="bulk", order=order)

    @step(number=PICK, readings=READINGS)
    def supplier_sends_a_redo(self, number, readings):
        lot = pick(self.lots, number)
        self.world.send(rolls_csv("Again", readings), stage="bulk", redo_of=lot)

    @step(number=PICK, name=st.sampled_from("BC"))
    def supplier_renames_a_reading(self, number, name):
        if rolls := self.rolls_now(pick(self.lots, number).pk):
            self.world.send(rolls_csv(name, rolls), stage="bulk")

    @step(number=PICK)
    def supplier_withdraws(self, number):
        if batch := pick(Batch.objects.standing().by_arrival().reverse(), number):
            batches.withdraw(self.world.supplier, [batch], "A slip")

    @step(number=PICK, roll=PICK)
    def supplier_takes_out_a_roll(self, number, roll):
        lot = pick(self.lots, number)
        take_out_roll(self.world.supplier, lot, pick(self.rolls_now(lot.pk), roll) or "", "Torn")

    @step(side=SIDE, number=PICK, other=PICK)
    def marks_a_redo(self, side, number, other):
        batch = pick(Batch.objects.by_arrival(), number)
        if lot := pick((each for each in self.lots if each.pk != batch.lot_id), other):
            batches.mark_redo(getattr(self.world, side), batch, lot)
            is_emptied = not Batch.objects.filter(lot=batch.lot_id).exists()
            for each in [each for each in self.objections if each.lot == batch.lot_id]:
                self.objections.append(Objection(lot.pk, set(each.rolls), set(), each.cause))
                each.values = set()
                if is_emptied:
                    self.objections.remove(each)
            self.approved |= {str(lot.pk)} if str(batch.lot_id) in self.approved else set()

    @step(number=PICK, order=st.sampled_from(["", "PO-1", "PO-2"]), shipment=st.sampled_from("ST"))
    def supplier_describes_a_lot(self, number, order, shipment):
        lot = pick(self.lots, number)
        batches.describe_lot(self.world.supplier, lot, order=order, quantity="", shipment=shipment)

    # The buyer and the referee

    @step(number=PICK, accepts=st.booleans())
    def buyer_decides_on_a_batch(self, number, accepts):
        batch = pick(Batch.objects.by_arrival().reverse(), number)
        batches.decide(self.world.buyer, [batch], ACCEPT if accepts else REJECT)
        self.rule_on(batch.lot_id, self.rolls_now(batch.lot_id, batch), accepts=accepts)

    @step(number=PICK, roll=st.none() | PICK, accepts=st.booleans())
    def buyer_decides_on_a_lot(self, number, roll, accepts):
        rolls = self.rolls_now((lot := pick(self.lots, number)).pk)
        named = [] if roll is None or not rolls else [pick(rolls, roll)]
        decide_lots(self.world.buyer, [lot], ACCEPT if accepts else REJECT, rolls=named)
        self.rule_on(lot.pk, {each: rolls[each] for each in named} or rolls, accepts=accepts)

    @step(
        number=PICK,
        roll=ROLLS,
        de=st.sampled_from([0.33, 0.96, 1.3, 1.4]),
        is_referee=st.booleans(),
    )
    def second_lab_measures(self, number, roll, de, is_referee):
        is_referee &= self.lab is not None
        granted = Batch.objects.filter(grants__isnull=False) if is_referee else Batch.objects.all()
        if batch := pick(granted.standing().by_arrival().reverse(), number):
            lab = self.lab if is_referee else self.world.buyer
            upload = self.world.goods_in(rolls_csv(batch.lot_name, {roll: de}), lab, batch)
            result, rolls = (
                upload.goods_in.filter(withdrawn_because="").first(),
                self.rolls_now(batch.lot_id),
            )
            is_new = ledger.head(self.world.partnership.pk) != self.head
            if is_new and result and de > 0.9 and (not roll or roll in rolls):
                self.object(batch.lot_id, {roll: rolls[roll]} if roll else rolls, result)

    @step(number=PICK)
    def second_lab_takes_a_reading_back(self, number):
        standing = GoodsIn.objects.filter(withdrawn_because="").order_by("upload__received_at")
        if result := pick(standing, number):
            is_buyers = result.upload.organisation == self.world.buyer.organisation
            batches.withdraw_goods_in(self.world.buyer if is_buyers else self.lab, result, "A slip")
            self.take_back(result)

    # Disputes

    def open_case(self, number):
        return pick(Dispute.objects.open().order_by("number"), number)

    @step(
        side=SIDE,
        number=PICK,
        is_whole=st.booleans(),
        then=st.sampled_from(["", "referee"]) | OUTCOME,
    )
    def opens_a_dispute(self, side, number, is_whole, then):
        lot = pick(self.lots, number)
        chosen = current(lot) if is_whole else list(lot.batches.standing().by_arrival()[:1])
        case = cases.open_dispute(getattr(self.world, side), chosen, "Too light")
        if side == "buyer":
            self.objections.append(Objection(lot.pk, {"any"}, set(), case))
        if then == "referee":
            self.lab = self.world.referee(case, self.lab)
        elif then:
            self.sign(settlements.propose(self.world.buyer, case, offer(then), password=PASSWORD))

    @step(side=SIDE, number=PICK)
    def closes_a_dispute(self, side, number):
        if case := self.open_case(number):
            cases.close_dispute(getattr(self.world, side), case, "Let it be")
            if side == "buyer":
                self.take_back(case)

    @step(side=SIDE, number=PICK)
    def asks_for_a_concession(self, side, number):
        actor, chosen = getattr(self.world, side), current(pick(self.lots, number))
        settlements.propose_concession(
            actor, chosen, "Late", offer("concession"), password=PASSWORD
        )

    @step(side=SIDE, number=PICK, outcome=OUTCOME, is_signed=st.booleans())
    def proposes(self, side, number, outcome, is_signed):
        if case := self.open_case(number):
            actor = getattr(self.world, side)
            proposal = settlements.propose(actor, case, offer(outcome), password=PASSWORD)
            if is_signed:
                self.sign(proposal)

    @step(number=PICK, answer=st.sampled_from(["sign", "sign", "buyer", "supplier"]))
    def answers_a_proposal(self, number, answer):
        waiting = Settlement.objects.filter(state="proposed").order_by("dispute__number")
        if (proposal := pick(waiting, number)) and answer == "sign":
            self.sign(proposal)
        elif proposal:
            settlements.decline(getattr(self.world, answer), proposal, "No")

    def sign(self, proposal):
        is_buyers = proposal.proposed_for == self.world.buyer.organisation
        signer = self.world.supplier if is_buyers else self.world.buyer
        settlements.sign(signer, proposal, digest=proposal.digest, password=PASSWORD)
        self.take_back(proposal.dispute)
        # The buyer's signature lifts only what had been objected to by then.
        signed_at = proposal.signatures.get(organisation=self.world.buyer.organisation).entry_number
        later = [each for each in self.objections if each.entry > signed_at]
        self.objections = [each for each in self.objections if each.entry <= signed_at]
        for batch in proposal.batches if proposal.outcome != "withdrawn" else ():
            accepts = proposal.outcome in {"accept", "concession"}
            self.rule_on(batch.lot_id, self.rolls_now(batch.lot_id, batch), accepts=accepts)
            if accepts:
                self.settled.add(batch.lot_id)
        self.objections += later


def offer(outcome):
    return settlements.Offer(outcome, percent=2 if outcome == "concession" else None)


def test_every_source_agrees_and_the_supplier_alone_lifts_no_objection(world):
    world.renegotiate(terms(rule=Rule(band=Band("inside", 0.1))))
    clients, tally = (client_of(world.buyer), api_of(world.supplier)), Counter()

    @seed(int(os.environ.get("LOT_SEED", "1")))
    def start():
        return Trade(world, clients, tally)

    options = settings(
        max_examples=STEPS // STEPS_IN_A_STORY + 1,
        stateful_step_count=STEPS_IN_A_STORY,
        suppress_health_check=list(HealthCheck),
        phases=[Phase.generate],
    )
    # Printing takes most of the time, and only repeats the document that is checked.
    with mock.patch("reports.pdf.render", return_value=b"%PDF"):
        run_state_machine_as_test(start, settings=options)
    print(dict(tally))
    assert tally["objections held"] > 0
