"""Made-up records of every kind. It runs inside the release that is being pinned."""

import json
from pathlib import Path

from django.core.management import call_command
from django.test import override_settings

from audit import signing
from disputes.actions import cases, settlements
from measurements import scores
from measurements.actions import assignments, batches, instruments, standards, uploads
from measurements.actions.batches import Judgement
from measurements.models import Assignment, Batch, Instrument
from parties.actions import integrations, invitations, members
from parties.models import Invitation, Partnership, Role
from reports import actions as reports
from reports.documents.certificate import Certificate
from reports.documents.subjects import OfBatch, OfDispute
from reports.integrity import receipt_for
from reports.models import Report
from reports.packing import evidence_of
from tests.files import bump, csv_of, flat_lamp, lab_csv, qtx, qtx_block
from tests.release.surface import surface
from tests.world import PASSWORD, RED, World, api_of, new_user, red, terms, work
from tolerances import actions as tolerances

LAB = ("L*(D65/10)", "a*(D65/10)", "b*(D65/10)")
ACCEPT, REJECT = Judgement(True, "Close enough"), Judgement(False, "Too light")


class Story(World):
    def bulk(self, name, de):
        return self.batch(name, red(de), stage="bulk")

    def certify(self, *chosen):
        return reports.issue(self.supplier, Certificate(chosen))

    def sign_settlement(self, case, outcome):
        offer = settlements.propose(self.buyer, case, settlements.Offer(outcome), password=PASSWORD)
        settlements.sign(self.supplier, offer, digest=offer.digest, password=PASSWORD)

    def wrongly_certified_lots(self):
        rolls = [(f"K7/{n}", "Red", "K7", n, *red(de)) for n, de in enumerate((0.2, 1.7, 0.3), 1)]
        sent = self.send(csv_of(("Name", "Standard", "Lot", "Roll", *LAB), *rolls), stage="bulk")
        found = {"rolls": self.certify(*sent.batches.all())}

        batches.decide(self.buyer, [self.delivered("Rejected")], REJECT)
        self.sign_settlement(self.dispute(self.bulk("Signed away", 0.41)), "reject")
        batches.decide(self.buyer, [gone := self.bulk("Withdrawn", 0.42)], REJECT)
        batches.withdraw(self.supplier, [gone], "Wrong file")
        batches.decide(self.buyer, [tied := self.bulk("Tied", 0.43)], REJECT)
        batches.mark_redo(self.supplier, tied, (clean := self.bulk("Clean", 0.44)).lot)
        again = [self.bulk(name, 0.5 + n / 100) for n, name in enumerate(("Rejected", "Withdrawn"))]
        found["objections"] = self.certify(*again, self.bulk("Signed away", 0.45), clean)

        self.add_standards(qtx(qtx_block("Leaf", VIEWING="SCI d/8")), self.tolerance)
        both = qtx_block("Picked", bump(524), "Leaf", VIEWING="SCI d/8")
        both += qtx_block("Picked", bump(520.2), "Leaf")
        picked = self.send(qtx(both), stage="bulk", answers={"conditions": "-"}).batches.get()
        found["conditions"] = reports.issue(self.buyer, OfBatch(picked))
        return found

    def rightly_certified_lots(self):
        good, late = self.bulk("Good", 0.11), self.bulk("Overtaken", 0.12)
        self.batch("Good", red(0.13))
        for each in (good, late):
            batches.describe_lot(
                self.supplier, each.lot, order="PO-1", quantity="640 kg", shipment="S-1"
            )
        found = {"overtaken": self.certify(good, late)}
        self.goods_in(lab_csv({"Overtaken": red(1.25)}, "Red"))
        batches.decide(self.buyer, [late], REJECT)
        first = self.bulk("Dyed again", 1.4)
        batches.mark_redo(self.supplier, self.bulk("Dyed again.1", 0.14), first.lot)
        self.bulk("Dyed again.1", 0.15)
        return found

    def disputes(self):
        case = self.dispute(batch := self.delivered("Conceded"))
        cases.comment(self.supplier, case, "Ours passed.", ("note.txt", b"Made up"), hand_over=True)
        invitation, _link = cases.invite_referee(self.buyer, case, (user := new_user("lab")).email)
        referee = invitations.accept(invitation, user, new_name="Made-up Lab")
        cases.join_as_referee(referee, invitation)
        self.goods_in(lab_csv({"Piece": red(1.05)}), referee, batch)
        settlements.decline(self.supplier, self.offer_concession(case), "Too much")
        self.settle(case)
        still_open = self.dispute(self.bulk("Disputed", 0.21))
        invitation, _link = cases.invite_referee(self.buyer, still_open, user.email)
        cases.join_as_referee(
            invitations.accept(invitation, user, as_member=referee.member), invitation
        )
        self.bulk("Taken back", 0.22)
        mistaken = self.goods_in(lab_csv({"Taken back": red(2)}, "Red")).goods_in.get()
        batches.withdraw_goods_in(self.buyer, mistaken, "Wrong roll")
        return {"dispute": reports.issue(self.buyer, OfDispute(case))}

    def other_records(self):
        assert self.rival_tolerance
        self.batch("Rival's", red(0.31), actor=self.rival)
        self.batch("Old", red(1.32), actor=self.buyer, historical=True)
        dip = self.batch("Dip", red(0.33))
        batches.decide(self.buyer, [dip], Judgement(True, "", "Keep it so", "D65", True, 4.5))
        assignments.make_bulk_standard(self.buyer, dip)
        offers = list(Assignment.objects.offered())
        assignments.answer_offers(self.supplier, offers, accept=False, reason="Not yet")
        assignments.issue(self.buyer, [self.standard("Leaf")], self.agree("Other", terms(0.8)))
        assignments.answer_offers(self.supplier, list(Assignment.objects.offered()), accept=True)
        tolerances.decline(self.supplier, self.propose(terms(0.5)), "Too tight")
        tolerances.decline(self.buyer, self.propose(terms(0.6)), "A slip")
        tolerances.add_lamp(self.buyer, "Shop", flat_lamp())
        standards.retire(self.buyer, self.standard("Grey"))
        standards.reinstate(self.buyer, self.standard("Grey"))
        sphere = Instrument(organisation=self.supplier.organisation, model="Made-up Sphere")
        instruments.save_instrument(self.supplier, sphere)
        rows = [("Matched", "Redd", *red(0.34)), ("Left", "Other", *RED), ("Bad", "Red", "x", 1, 1)]
        held = self.send(csv_of(("Name", "Standard", *LAB), *rows))
        uploads.place_rows(self.supplier, held, {1: self.standard("Red"), 2: None})
        work(held)
        asking = self.send(csv_of(("Name", "Standard", "L", "a", "b"), ("Bare", "Red", *red(0.35))))
        uploads.answer(self.supplier, asking, {"illuminant": "D65", "observer": "10"})
        work(asking)
        self.send(b"Dear buyer")

    def housekeeping(self):
        former = self.invite(self.buyer, "former", Role.VIEWER).member
        members.change_role(self.buyer, former, Role.TECHNICIAN)
        members.remove(self.buyer, former)
        members.erase(self.buyer, former)
        members.change_settings(self.buyer, vocabulary="textile")
        unused, _link = invitations.invite(
            self.buyer, Invitation.Purpose.SUPPLIER, "nobody@made-up.example"
        )
        invitations.revoke(self.buyer, unused)
        integrations.revoke_token(self.buyer, integrations.create_token(self.buyer, "Old")[0])
        with override_settings(PRIVATE_WEBHOOKS=True, SENDS_MAIL=True):
            hooks = [integrations.add_webhook(self.buyer, f"http://127.0.0.1:1/{n}") for n in "ab"]
            integrations.remove_webhook(self.buyer, hooks[0])
            self.bulk("Announced", 1.6)
        reports.unshare(self.buyer, reports.share(self.buyer, Report.objects.first(), "A", 7)[0])
        members.end_partnership(self.buyer, self.rival.supplying[0], "Over")
        scores.refresh(list(Partnership.objects.all()))


def _write_json(path, data):
    path.write_text(json.dumps(data, indent=0, sort_keys=True) + "\n")


@override_settings(ALLOWED_HOSTS=["testserver"])
def tell(folder):
    call_command("migrate", verbosity=0)
    story, folder = Story(), Path(folder)
    (folder / "receipt-early.json").write_bytes(receipt_for(story.partnership).to_bytes())
    issued = story.wrongly_certified_lots() | story.rightly_certified_lots() | story.disputes()
    story.other_records()
    story.housekeeping()
    api = api_of(story.buyer)
    for name in ("overtaken", "conditions", "dispute"):
        (folder / f"evidence-{name}.zip").write_bytes(evidence_of(issued[name]))
    (folder / "receipt.json").write_bytes(receipt_for(story.partnership).to_bytes())
    (folder / "key.pub").write_text(signing.public_key().hex())
    _write_json(folder / "schema.json", json.loads(api.get("/api/v1/schema/?format=json").content))
    _write_json(folder / "surface.json", surface())
    stored = {
        "batches": api.get("/api/v1/batches/").json()["results"],
        "reports": {name: each.number for name, each in issued.items()},
    }
    assert len(stored["batches"]) == Batch.objects.count()
    _write_json(folder / "stored.json", stored)


def misread_files(folder, cases):
    """Evidence of files that the release read wrongly. It runs in an installation of its own."""
    call_command("migrate", verbosity=0)
    story = World()
    for number, standard in (("01", "Red"), ("16", "Grey")):
        [path] = Path(cases).glob(f"{number}-*")
        batch = story.send(path.read_bytes(), standard=story.standard(standard)).batches.first()
        evidence = evidence_of(reports.issue(story.buyer, OfBatch(batch)))
        (Path(folder) / f"evidence-misread-{number}.zip").write_bytes(evidence)


def missed_columns(folder):
    """Evidence of readings that the release averaged across lots and rolls, unaware of either."""
    call_command("migrate", verbosity=0)
    story = World()
    rows = [
        ("K7", *where, *red(de)) for *where, de in (("A", 1, 0.2), ("A", 2, 0.4), ("B", 1, 0.9))
    ]
    content = csv_of(("Name", "Parti", "卷号", *LAB), *rows)
    sent = story.send(content, answers={"repeats": "average"}, standard=story.standard("Red"))
    evidence = evidence_of(reports.issue(story.buyer, OfBatch(sent.batches.get())))
    (Path(folder) / "evidence-missed-columns.zip").write_bytes(evidence)


def after_rotation(folder):
    report = Report.objects.filter(kind="batch").get()
    (Path(folder) / "evidence-rotated.zip").write_bytes(evidence_of(report))
    (Path(folder) / "key-rotated.pub").write_text(signing.public_key().hex())
