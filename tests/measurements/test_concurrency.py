import json
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connections

from audit import ledger
from audit.models import Entry
from measurements.models import Batch
from measurements.processing.run import process
from reports.integrity import check_standards
from tests.files import lab_csv
from tests.world import World, red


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
    # Each arrives, is judged and joins the round. One of them opens the request.
    assert ledger.verify(world.partnership.pk).number == before + 8 * 3 + 1
    headers = [json.loads(bytes(each.header)) for each in Entry.objects.order_by("number")]
    times = [each["time"] for each in headers if each["log"] == str(world.partnership.pk)]
    assert times == sorted(times)
    assert world.partnership.lots.count() == 40
    assert check_standards(world.partnership, [world.standard("Red").pk]).faults == []


def test_one_upload_taken_by_four_workers_is_judged_once(committing_db):
    world = World()
    upload = world.receive(lab_csv({f"L{lot}": red(lot / 100) for lot in range(50)}, "Red"))
    in_threads(*[lambda: process(upload.pk)] * 4)
    assert Batch.objects.count() == 50
    assert Entry.objects.filter(kind="upload.judged").count() == 1
