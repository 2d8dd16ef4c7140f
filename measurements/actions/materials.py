from django.db import transaction
from django.utils.translation import gettext as _

from audit.kinds import Kind
from audit.ledger import Event
from colorimetry.formats.text import tidy
from colorimetry.readings import name_key
from measurements.models import Material
from parties.actions.members import lock_organisation
from parties.actors import Actor, Refused
from parties.models import Role


@transaction.atomic
def save_material(
    actor: Actor, material: Material | None, *, name: str, code: str = "", is_by_eye: bool = False
) -> Material:
    """With no `material`, it adds one."""
    actor.require(Role.APPROVER, *([material.buyer_id] if material else ()))
    lock_organisation(actor.organisation)
    name, code, ours = tidy(name), tidy(code), Material.objects.filter(buyer=actor.organisation)
    if not name:
        raise Refused(_("A material needs a name."))
    if material is None:
        coined = ours.filter(key=name_key(name), is_listed=False).first()
        material = coined or Material(buyer=actor.organisation)
    others = ours.exclude(pk=material.pk)
    for each, among in ((name, others), (code, others.filter(is_listed=True))):
        if each and (other := among.named(each).first()):
            said = _("“%(name)s” is already the name or code of %(other)s. Choose another.")
            raise Refused(said % {"name": each, "other": other})
    material.name, material.key = name, name_key(name)
    material.code, material.code_key = code, name_key(code)
    material.is_by_eye, material.is_listed = is_by_eye, True
    material.save()
    facts = {"material": material.pk, "name": name, "code": code, "by_eye": is_by_eye}
    actor.log(Event(actor.organisation.pk, Kind.MATERIAL_CHANGED, facts))
    return material


@transaction.atomic
def find_or_add_material(actor: Actor, name: str) -> Material:
    lock_organisation(actor.organisation)
    listed = Material.objects.filter(buyer=actor.organisation, is_listed=True)
    return listed.named(name).first() or save_material(actor, None, name=name)
