from typing import Any

from django.core.management import BaseCommand, CommandError

from portal.presence import a_worker_is_alive


class Command(BaseCommand):
    help = "Exit with status 1 unless a worker is alive."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        if not a_worker_is_alive():
            raise CommandError("No worker is alive.")
