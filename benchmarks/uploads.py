"""From the POST to the last verdict stored and logged."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from itertools import count
from uuid import uuid4

import numpy as np
import psutil
from colour.difference import delta_E_CMC
from django.db import connection, transaction

from benchmarks.maths import labs_by_colour_science, spectra
from benchmarks.site import beside
from benchmarks.timing import p95, report, seconds
from measurements import scores
from measurements.models import Upload
from measurements.name_index import index_new_names
from parties.actions.integrations import create_token
from parties.models import Partnership
from portal.cli.client import Client
from tests.files import qtx, qtx_block
from tests.servers import Server
from tests.world import World

STANDARDS, TURNS = 50, 4
_seeds = count(2)


def file_of(size: int) -> bytes:
    seed, setup = next(_seeds), {"VIEWING": "SCI d/8", "INST_TYPE": "Made-up Sphere"}
    rows = enumerate((100 * spectra(size, seed)).round(2).tolist())
    return qtx(
        *(qtx_block(f"L{seed}-{at}", row, f"S{at % STANDARDS}", **setup) for at, row in rows)
    )


def standards_file() -> bytes:
    percent = (100 * spectra(1)[0]).round(2).tolist()
    return qtx(*(qtx_block(f"S{at}", percent) for at in range(STANDARDS)))


class Sender:
    def __init__(self, site: Server, world: World) -> None:
        self.client = Client(site.url, create_token(world.supplier, "Benchmark")[1], 600)
        self.fields = {"kind": "batches", "stage": "bulk", "partnership": str(world.partnership.pk)}

    def time(self, content: bytes) -> float:
        start = time.perf_counter()
        upload = self.client.upload("lots.qtx", content, self.fields, uuid4().hex)
        # Watched in the database, since polling the API would itself load the machine.
        while (
            status := Upload.objects.values_list("status", flat=True).get(pk=upload["id"])
        ) != "done":
            assert status in {"queued", "running"}, status
            time.sleep(max(0.01, (time.perf_counter() - start) / 100))
        connection.close()
        return time.perf_counter() - start


def catch_up() -> None:
    """The scores and the index of names follow an upload, and would run beside the next timing."""
    scores.refresh(list(Partnership.objects.all()))
    index_new_names(seconds=3600)
    connection.cursor().execute("ANALYZE").execute("CHECKPOINT")


def bare_copy() -> float:
    """The rows that the first upload made, into tables with no index or constraint."""
    total = 0.0
    with transaction.atomic(), connection.cursor() as cursor:
        for table in ("lot", "batch", "measurement", "verdict"):
            with cursor.copy(
                f"COPY (SELECT * FROM measurements_{table} LIMIT 20000) TO STDOUT (FORMAT binary)"
            ) as copy:
                rows = b"".join(copy)
            cursor.execute(f"CREATE TABLE bare_{table} (LIKE measurements_{table})")
            start = time.perf_counter()
            with cursor.copy(f"COPY bare_{table} FROM STDIN (FORMAT binary)") as copy:
                copy.write(rows)
            total += time.perf_counter() - start
    return total


def worker_memory(site: Server) -> float:
    peak = 0
    for each in site.descendants():
        with suppress(psutil.Error):
            if "--queues=large" in each.cmdline():
                peak = max(peak, each.memory_info().rss)
    return peak / 1e6


def run(site: Server) -> None:
    world = World()
    world.add_standards(standards_file(), world.tolerance)
    sender = Sender(site, world)
    sender.time(file_of(4000))
    # By turns, so that both meet the machine in the same mood.
    ours, theirs, standard = 0.0, 0.0, labs_by_colour_science(spectra(2))[0]

    def by_colour_science(values: np.ndarray) -> None:
        delta_E_CMC(standard, labs_by_colour_science(values))

    for share in np.array_split(spectra(20_000), TURNS):
        ours += sender.time(file_of(20_000)) / TURNS
        catch_up()
        theirs += seconds(partial(by_colour_science, share))
    report(
        "20,000 batches",
        f"{ours:.1f} s: {theirs / ours:.1f} times as fast as colour-science ({theirs:.1f} s), "
        f"{ours / bare_copy():.0f} times a bare COPY",
    )
    small = [sender.time(file_of(10)) for _ in range(40)]
    report("10 batches", f"p95 {p95(small):.2f} s")
    tenth, large, peak = sender.time(file_of(10_000)), file_of(100_000), 0.0
    with ThreadPoolExecutor(2) as pool:
        whole = pool.submit(sender.time, large)
        while not whole.done():
            peak = max(peak, worker_memory(site))
            time.sleep(1)
        report(
            "100,000 batches",
            f"{whole.result():.1f} s: {whole.result() / tenth:.1f} times 10,000; "
            f"worker {peak:.0f} MB",
        )
        whole, small = pool.submit(sender.time, file_of(100_000)), []
        while not whole.done():
            small.append(sender.time(file_of(10)))
            time.sleep(0.3)
        report("10 batches, during 100,000", f"p95 {p95(small):.2f} s")

        def two_files() -> float:
            files = [file_of(20_000), file_of(20_000)]
            catch_up()
            return seconds(lambda: list(pool.map(sender.time, files)))

        alone = two_files()
        with beside(site, "worker", "--queue", "large"):
            # So that the new worker has started, and has loaded all its code.
            two_files()
            report(
                "Two large files, two workers", f"{alone / two_files():.1f} times as fast as one"
            )
