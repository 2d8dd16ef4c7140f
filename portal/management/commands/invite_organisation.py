from typing import Any

from django.core.management import BaseCommand

from parties.actions.invitations import invite_founder


class Command(BaseCommand):
    help = "Print a one-time link that sets up a new organisation and its first manager."

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(invite_founder()[1])
