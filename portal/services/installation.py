"""Gives a process the environment of an installation, and readies its database."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from portal.services import CannotStart
from portal.services.data_folder import DataFolder, default_path
from portal.services.postgres import EmbeddedPostgres

_SECRETS = {"SHADEBOOK_SECRET_KEY": "secret_key", "SHADEBOOK_SIGNING_KEY": "signing_key"}


def data_path(given: Path | None) -> Path:
    return given or Path(os.environ.get("SHADEBOOK_DATA") or default_path("data"))


@contextmanager
def environment(path: Path, *, always_stop: bool = False) -> Iterator[EmbeddedPostgres | None]:
    """Fill in what the environment lacks from the data folder, which is made only if needed.

    Yields the embedded database, unless DATABASE_URL names another.
    """
    os.environ["DJANGO_SETTINGS_MODULE"] = (
        os.environ.get("DJANGO_SETTINGS_MODULE") or "portal.settings"
    )
    for variable, name in _SECRETS.items():
        if not os.environ.get(variable):
            os.environ[variable] = DataFolder(path).secret(name)
    if os.environ.get("DATABASE_URL"):
        yield None
        return
    postgres = EmbeddedPostgres(DataFolder(path))
    is_ours = postgres.start()
    try:
        os.environ["DATABASE_URL"] = postgres.url()
        yield postgres
    finally:
        if is_ours or always_stop:
            postgres.stop()


def load_django() -> None:
    import django
    from django.core.exceptions import ImproperlyConfigured

    try:
        django.setup()
    except ImproperlyConfigured as error:
        raise CannotStart(str(error)) from None


def migrate() -> None:
    from django.core.management import call_command
    from django.db import OperationalError, connection

    try:
        connection.ensure_connection()
    except OperationalError as error:
        raise CannotStart(f"The database does not answer. Check DATABASE_URL.\n{error}") from None
    call_command("migrate", verbosity=0, interactive=False)


def first_account_notice() -> str:
    """A one-time link, for as long as nobody has an account."""
    from parties.actions.invitations import invite_founder
    from parties.models import User

    if User.objects.exists():
        return ""
    return f"Set up the first account with this one-time link:\n\n  {invite_founder()[1]}\n"
