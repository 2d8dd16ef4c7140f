"""Who is in the demo. None of them exists."""

from dataclasses import dataclass

from parties.actors import Actor
from parties.models import Member, Role

PASSWORD = "made-up-demo"
MAIN_TOLERANCE = "Knitwear"


@dataclass(frozen=True)
class Person:
    name: str
    email: str
    organisation: str
    role: Role = Role.MANAGER

    def actor(self) -> Actor:
        members = Member.objects.filter(user__email=self.email).order_by("joined_at")
        return Actor(members[0])


BUYER = Person("Demo Colour Manager", "buyer@demo.example", "Fictive Outfitters")
COLOURIST = Person("Demo Colourist", "colourist@demo.example", BUYER.organisation, Role.APPROVER)
SUPPLIER = Person("Demo Mill Manager", "supplier@demo.example", "Imaginary Dyeworks")
TECHNICIAN = Person(
    "Demo Lab Technician", "lab@demo.example", SUPPLIER.organisation, Role.TECHNICIAN
)
RIVAL = Person("Demo Works Manager", "rival@demo.example", "Make-Believe Mills")

LOGINS = {"buyer": BUYER, "supplier": SUPPLIER, "rival": RIVAL}
EVERYONE = (BUYER, COLOURIST, SUPPLIER, TECHNICIAN, RIVAL)
