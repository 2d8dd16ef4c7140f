import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from threading import Barrier

import pytest
from django.apps import apps
from django.db import IntegrityError, connection, connections, transaction
from django.utils import timezone

from audit import clock, ledger, signing
from audit.models import Entry
from evidence.entries import BrokenChain
from measurements.actions import batches
from measurements.models import Batch
from measurements.processing.run import process
from reports.integrity import check_standard
from tests.files import flat_lamp, lab_csv
from tests.world import World, red
from tolerances.actions import add_lamp

FROZEN = {
    "audit_entry": "body = 'x'",
    "audit_log": "id = gen_random_uuid()",
    "parties_partnership": "formed_at = now()",
    "tolerances_tolerance": "name = name || 'x'",
    "tolerances_toleranceversion": "terms_json = '{}'",
    "tolerances_signature": "signed_at = now()",
    "tolerances_lampversion": "number = 9",
    "measurements_standard": "name = 'x'",
    "measurements_standardversion": "readings_json = '[]'",
    "measurements_assignment": "issued_at = now()",
    "measurements_storedfile": "content = 'x'",
    "measurements_upload": "received_at = now()",
    "measurements_lot": "name = 'x'",
    "measurements_batch": "outcome = 'pass'",
    "measurements_measurement": "reading_json = '{}'",
    "measurements_verdict": "verdict_json = '{}'",
    "measurements_decision": "accepted = true",
    "measurements_withdrawal": "reason = 'x'",
}
WORKING_TABLES = {
    *("parties_user", "parties_organisation", "parties_member", "parties_invitation"),
    *("parties_token", "parties_mail"),
    *("measurements_instrument", "measurements_heldrow", "measurements_rememberedanswer"),
}


@pytest.fixture
def history(world):
    add_lamp(world.buyer, "Shop", flat_lamp())
    batches.decide(world.buyer, [world.batch("A", red(1.5))], batches.Judgement(accepted=False))
    batches.withdraw(world.supplier, [world.batch("B")], "Wrong file")
    connection.check_constraints()
    return world


def run(statement):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)


@contextmanager
def as_the_owner_could(table):
    run(f"ALTER TABLE {table} DISABLE TRIGGER ALL")
    yield
    connection.check_constraints()


def test_every_table_is_either_frozen_or_known_to_change():
    ours = {"audit", "parties", "tolerances", "measurements", "reports", "disputes"}
    tables = {each._meta.db_table for each in apps.get_models() if each._meta.app_label in ours}
    assert tables == FROZEN.keys() | WORKING_TABLES


@pytest.mark.parametrize("table", FROZEN)
@pytest.mark.parametrize("role", ["origin", "replica"])
def test_raw_sql_changes_no_permanent_record(history, table, role):
    run(f"SET LOCAL session_replication_role = {role}")
    for statement in (
        f"UPDATE {table} SET {FROZEN[table]}",
        f"DELETE FROM {table}",
        f"TRUNCATE {table} CASCADE",
    ):
        with pytest.raises(IntegrityError, match="permanent record"):
            run(statement)


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("UPDATE audit_entry SET body = '{}' WHERE number = 3", "Entry 3: its body was changed"),
        ("DELETE FROM audit_entry WHERE number = 3", "Entry 3: it is missing"),
        ("UPDATE audit_entry SET kind = 'x' WHERE number = 2", "Entry 2: its index"),
        ("UPDATE audit_entry SET header = header || ' ' WHERE number = 2", "Entry 2: its index"),
        (
            "UPDATE audit_entry SET header = header || ' ', "
            "hash = encode(sha256(header || ' '), 'hex') WHERE number = 2",
            "Entry 3: it does not follow",
        ),
    ],
)
def test_a_changed_entry_breaks_the_chain(history, statement, cause):
    with as_the_owner_could("audit_entry"):
        run(statement)
    with pytest.raises(BrokenChain, match=cause):
        ledger.verify(history.partnership.pk)


@pytest.mark.parametrize(
    ("table", "change", "fault"),
    [
        (
            "measurements_verdict",
            "verdict_json = replace(verdict_json, 'fail', 'pass')",
            "verdicts",
        ),
        (
            "measurements_measurement",
            "reading_json = replace(reading_json, '25', '26')",
            "readings",
        ),
        ("measurements_batch", "outcome = 'pass'", "result listed for “A”"),
        ("measurements_batch", "status = 'accepted'", "state listed for"),
        ("measurements_storedfile", "content = content || ' '", "missing or changed"),
        ("measurements_decision", "accepted = true", "decision no longer matches"),
        ("measurements_standardversion", "readings_json = '[]'", "standard's values"),
        ("tolerances_toleranceversion", "terms_json = terms_json || ' '", "both sides signed"),
    ],
)
def test_a_report_notices_a_record_changed_behind_the_ledger(history, table, change, fault):
    subject = history.partnership, history.standard("Red")
    assert check_standard(*subject).faults == []
    with as_the_owner_could(table):
        run(f"UPDATE {table} SET {change}")
    checked = check_standard(*subject)
    assert fault in " ".join(checked.faults)
    assert checked.checkpoint is None


def test_a_checkpoint_holds_only_as_it_was_signed(history):
    checkpoint = signing.checkpoint(history.partnership.pk, ledger.verify(history.partnership.pk))
    assert checkpoint.is_signed_by(signing.public_key())
    assert not replace(checkpoint, number=1).is_signed_by(signing.public_key())
    assert not checkpoint.is_signed_by(bytes(32))


def test_people_appear_by_id_only(history):
    everything = b"".join(bytes(each.header) + bytes(each.body) for each in Entry.objects.all())
    assert str(history.buyer.user.pk).encode() in everything
    assert b"Test buyer" not in everything
    assert b"made-up.example" not in everything


def test_only_the_demo_may_set_the_clock():
    with pytest.raises(RuntimeError), clock.pretend(timezone.now()):
        pass


def in_threads(*jobs):
    start = Barrier(len(jobs))

    def run_job(job):
        start.wait()
        try:
            return job()
        finally:
            connections.close_all()

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(run_job, jobs))


def test_concurrent_uploads_leave_one_unbroken_chain(committing_db):
    world = World()
    before = ledger.head(world.partnership.pk).number
    # The same lots in opposite orders, which is how two uploads would deadlock.
    files = [
        lab_csv({f"L{lot}": red(sender / 10 + lot / 1e4) for lot in order}, "Red")
        for sender in range(8)
        for order in [range(40)[:: 1 if sender % 2 else -1]]
    ]
    sent = in_threads(*(lambda file=file: world.send(file) for file in files))

    assert [upload.counts for upload in sent] == [{"pass": 40}] * 8
    assert ledger.verify(world.partnership.pk).number == before + 16
    headers = [json.loads(bytes(each.header)) for each in Entry.objects.order_by("number")]
    times = [each["time"] for each in headers if each["log"] == str(world.partnership.pk)]
    assert times == sorted(times)
    assert world.partnership.lots.count() == 40
    assert check_standard(world.partnership, world.standard("Red")).faults == []


def test_one_upload_taken_by_four_workers_is_judged_once(committing_db):
    world = World()
    upload = world.receive(lab_csv({f"L{lot}": red(lot / 100) for lot in range(50)}, "Red"))
    in_threads(*[lambda: process(upload.pk)] * 4)
    assert Batch.objects.count() == 50
    assert Entry.objects.filter(kind="upload.judged").count() == 1
