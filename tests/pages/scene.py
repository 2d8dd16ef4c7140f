"""A partnership with one of everything in it, for tests that visit every route."""

from measurements.actions import assignments, batches, standards
from measurements.actions.uploads import Purpose
from measurements.models import Assignment
from measurements.views.checking import start_check
from parties.actions import invitations, members
from parties.models import Invitation, Role, Token
from tests.files import csv_of, lab_csv
from tests.world import RED, World, red, terms


class Scene(World):
    def __init__(self):
        super().__init__()
        assert self.rival_tolerance
        self.staff = {
            side: {
                role: self.invite(manager, f"{side}-{role.name.lower()}", role)
                for role in (Role.VIEWER, Role.TECHNICIAN, Role.APPROVER)
            }
            | {Role.MANAGER: manager}
            for side, manager in (("buyer", self.buyer), ("supplier", self.supplier))
        }
        # The rival has Red too, but not these.
        self.add_standards(lab_csv({"Ours": RED, "Old": RED}), self.tolerance)
        self.ours, self.old = self.standard("Ours"), self.standard("Old")
        standards.retire(self.buyer, self.old)

        self.failed = self.batch("Failed", red(1.5), "Ours")
        self.dip = self.batch("Dip", red(0.5), "Ours")
        batches.decide(self.buyer, [self.dip], batches.Judgement(accepted=True))
        self.asking = self.send(csv_of(("Name", "L", "a", "b"), ("Bare", *RED)))
        self.unmatched = self.send(lab_csv({"Lost": RED}, "Unknown"))

        assignments.issue(self.buyer, [self.ours], self.agree("Other", terms(0.8)))
        self.offer = Assignment.objects.offered().get()
        self.proposal = self.propose(terms(0.9))
        self.invitation, self.link = invitations.invite(
            self.buyer, Invitation.Purpose.SUPPLIER, "invited@made-up.example"
        )
        members.create_token(self.buyer, "Lab PC")
        self.token = Token.objects.get()
        self.instrument = self.buyer.organisation.instruments.create(model="Made-up Sphere")
        purpose = Purpose("batches", self.partnership, stage="bulk")
        self.check = start_check(self.supplier, [("a.csv", lab_csv({"C": RED}))], purpose, {}).url
