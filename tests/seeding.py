"""Run inside an installation: gives it a made-up partnership, and prints how to reach it."""

import json

from django.core.management import call_command

from parties.actions.integrations import create_token
from tests.world import World


def seed():
    call_command("migrate", verbosity=0)
    world = World()
    tokens = {
        side: create_token(getattr(world, side), "Tests")[1] for side in ("buyer", "supplier")
    }
    ids = {"partnership": str(world.partnership.pk), "tolerance": str(world.tolerance.pk)}
    print(json.dumps(tokens | ids))
