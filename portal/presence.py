"""How the portal knows that a worker is alive.

A worker holds a shared advisory lock for as long as it is taking messages. PostgreSQL drops the
lock with the connection, so a worker that is killed is missed at once.
"""

import threading
from contextlib import suppress
from typing import Any

import psycopg
from celery import bootsteps
from django.db import connection

# In the two-part key space, which uploads' locks do not use.
_KEY = (0x53484144, 1)
_CHECK_SECONDS = 2


def a_worker_is_alive() -> bool:
    with connection.cursor() as cursor:
        cursor.execute(
            """
            SELECT 1 FROM pg_locks JOIN pg_database ON pg_database.oid = pg_locks.database
            WHERE locktype = 'advisory' AND (classid, objid, objsubid) = (%s, %s, 2)
                AND datname = current_database()
            """,
            _KEY,
        )
        return cursor.fetchone() is not None


def _hold_lock(stopping: threading.Event) -> None:
    parameters = connection.get_connection_params()
    while not stopping.is_set():
        with suppress(psycopg.Error), psycopg.connect(**parameters, autocommit=True) as own:
            own.execute("SELECT pg_advisory_lock_shared(%s, %s)", _KEY)
            while not stopping.wait(_CHECK_SECONDS):
                own.execute("SELECT 1")
        stopping.wait(_CHECK_SECONDS)


class Presence(bootsteps.StartStopStep):
    requires = ("celery.worker.consumer.tasks:Tasks",)

    def __init__(self, parent: Any, **kwargs: Any) -> None:
        self.stopping = threading.Event()

    def start(self, parent: Any) -> None:
        self.stopping = threading.Event()
        threading.Thread(target=_hold_lock, args=[self.stopping], daemon=True).start()

    def stop(self, parent: Any) -> None:
        self.stopping.set()

    shutdown = stop
