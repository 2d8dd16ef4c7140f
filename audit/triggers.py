"""Migration operations that make PostgreSQL itself refuse to change a record.

Released migrations call these, so what they return must never change.
"""

from typing import Any

from django.db import migrations

REFUSE_CHANGE = migrations.RunSQL(
    [
        """
        CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            RAISE EXCEPTION USING
                MESSAGE = TG_OP || ' refused: ' || TG_TABLE_NAME || ' is a permanent record',
                ERRCODE = 'restrict_violation';
        END $$
        """
    ],
    ["DROP FUNCTION refuse_change"],
)


def freeze(table: str, *, but: tuple[str, ...] = ()) -> migrations.RunSQL:
    """Refuse DELETE, TRUNCATE, and UPDATE of any column, now or to come, not named in `but`."""
    events = "DELETE OR TRUNCATE" if but else "UPDATE OR DELETE OR TRUNCATE"
    triggers = {"frozen": f"{events} ON {table} FOR EACH STATEMENT"}
    if but:
        free = "'{" + ",".join(but) + "}'::text[]"
        changed = f"to_jsonb(OLD) - {free} IS DISTINCT FROM to_jsonb(NEW) - {free}"
        triggers["frozen_columns"] = f"UPDATE ON {table} FOR EACH ROW WHEN ({changed})"
    forwards: list[Any] = []
    for name, when in triggers.items():
        forwards += [
            f"CREATE TRIGGER {name} BEFORE {when} EXECUTE FUNCTION refuse_change()",
            # ALWAYS, or setting session_replication_role would switch it off.
            f"ALTER TABLE {table} ENABLE ALWAYS TRIGGER {name}",
        ]
    return migrations.RunSQL(forwards, [f"DROP TRIGGER {name} ON {table}" for name in triggers])


def refreeze(table: str, *, was: tuple[str, ...], also: tuple[str, ...]) -> migrations.RunSQL:
    """Let more columns of a frozen table change."""
    before, after = freeze(table, but=was), freeze(table, but=was + also)
    return migrations.RunSQL(
        [*(before.reverse_sql or ()), *after.sql], [*(after.reverse_sql or ()), *before.sql]
    )
