"""A buyer with a hundred mills: first with 10,000 batches, then with years of history imported."""

import multiprocessing
import random
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import median
from unittest import mock

import numpy as np
from django.db import connection, connections

from benchmarks.site import snapshot
from benchmarks.timing import p95, report, seconds
from measurements import scores
from measurements.actions import assignments, uploads
from measurements.models import Batch, Standard, Upload
from parties.actions.integrations import create_token
from parties.actors import Actor
from parties.models import Partnership
from portal.cli.client import Client
from tests.files import csv_of, lab_csv
from tests.servers import Server, request, wait_for
from tests.world import RED, World, client_of, terms, work

MILLS, SHADES, SHADES_A_MILL = 100, 400, 10
WARMING, VISITS = 8, 40


def shades_of(mill: int) -> list[str]:
    return [f"Shade {(4 * mill + at) % SHADES}" for at in range(SHADES_A_MILL)]


def lots(mill: int, size: int, tag: str) -> bytes:
    labs = (RED + np.random.default_rng([mill, *tag.encode()]).normal(0, 0.7, (size, 3))).round(4)
    shades = shades_of(mill)
    if tag == "L":
        # This season's shade, so that its page is as full before the import as after.
        shades = [each for each in shades if each.endswith("0")]
    return csv_of(
        ("Name", "Standard", "Order", "Date", "Illuminant", "Observer", "L*", "a*", "b*"),
        *(
            (
                f"{tag}{mill}-{at}",
                shades[at % len(shades)],
                f"PO-{tag}{mill}-{at // 20}",
                1_690_000_000 + 9000 * at,
                "D65",
                10,
                *lab,
            )
            for at, lab in enumerate(labs.tolist())
        ),
    )


def fill(job: tuple[int, Actor, Partnership, int]) -> None:
    """Through the worker's own function. The buyer imports, and a mill sends."""
    mill, actor, partnership, size = job
    historical = actor.buys_in(partnership)
    purpose = uploads.Purpose("batches", partnership, stage="bulk", historical=historical)
    with mock.patch.object(uploads, "wake"):
        content = lots(mill, size, "H" if historical else "L")
        work(uploads.receive(actor, content, "lots.csv", purpose).upload)


def fill_all(jobs: list[tuple[int, Actor, Partnership, int]]) -> None:
    connections.close_all()
    with multiprocessing.get_context("fork").Pool(2) as pool:
        pool.map(fill, jobs, 1)
    scores.refresh(list(Partnership.objects.all()))
    connection.cursor().execute("VACUUM ANALYZE").execute("CHECKPOINT")


def cookie(actor: Actor) -> dict[str, str]:
    return {"Cookie": f"session={client_of(actor).cookies['session'].value}"}


def visit(url: str, path: str, headers: dict[str, str]) -> float:
    start = time.perf_counter()
    status, page = request(url + path, headers=headers)
    assert (status, b"Your account" in page) == (200, True), (path, status)
    return time.perf_counter() - start


def retailer() -> tuple[Actor, list[Actor]]:
    """The buyer and its mills, which have sent 100 batches each."""
    world = World()
    for start in range(0, SHADES, 8):
        world.add_standards(lab_csv({f"Shade {at}": RED for at in range(start, start + 8)}))
    mills = [
        world.invite(world.buyer, f"mill{at}", organisation=f"Made-up Mill {at}")
        for at in range(MILLS)
    ]
    world.buyer = buyer = Actor(world.buyer.member)
    for at, mill in enumerate(mills):
        chosen = list(Standard.objects.filter(name__in=shades_of(at)))
        assignments.issue(buyer, chosen, world.agree("Usual", terms(), mill))
    fill_all([(at, mill, mill.supplying[0], 100) for at, mill in enumerate(mills)])
    return buyer, mills


def main_pages() -> dict[str, str]:
    batch = Batch.objects.get(name="L50-50")
    return {
        "home": "/",
        "lots": "/lots/",
        "lots that wait": "/lots/?standing=awaiting",
        "lot": batch.lot.get_absolute_url(),
        "batches": "/batches/",
        "one mill's batches": f"/batches/?partner={batch.partnership_id}",
        "failed batches": "/batches/?verdict=fail",
        "standards": "/standards/",
        "uploads": "/uploads/",
        "search": "/search/?q=L50-5",
        "standard": batch.standard.get_absolute_url(),
        "batch": batch.get_absolute_url(),
        "scorecard": "/scorecard/",
    }


def run(site: Server) -> None:
    (buyer, mills), pages = retailer(), main_pages()
    headers = cookie(buyer)
    with snapshot(site) as earlier:
        history = [(at, buyer, mill.supplying[0], 9900) for at, mill in enumerate(mills)]
        imported = seconds(lambda: fill_all(history))
        report(f"Importing up to {Batch.objects.count():,} batches", f"{imported:.0f} s")
        for name, path in pages.items():
            # By turns, so that both meet the machine in the same mood.
            turns = [
                (visit(earlier, path, headers), visit(site.url, path, headers))
                for _ in range(WARMING + VISITS)
            ]
            before, after = zip(*turns[WARMING:], strict=True)
            ratio = median(after) / median(before)
            report(f"Page: {name}", f"{ratio:.2f} times; p95 {1000 * p95(after):.0f} ms")
    crowd(site, mills[:50])


def crowd(site: Server, mills: list[Actor]) -> None:
    """Each pauses for one to four seconds between pages, and one action in ten is an upload."""
    logins = [
        (cookie(each), create_token(each, "Benchmark")[1], each.supplying[0].pk) for each in mills
    ]
    end = time.monotonic() + 120

    def browse(mill: int) -> list[float]:
        (headers, token, partnership), dice = logins[mill], random.Random(mill)
        times: list[float] = []
        client, fields = (
            Client(site.url, token, 0),
            {"kind": "batches", "partnership": str(partnership)},
        )
        while time.monotonic() < end:
            time.sleep(dice.uniform(1, 4))
            if dice.random() < 0.1:
                content, start = lots(mill, 10, tag := f"C{len(times)}x"), time.perf_counter()
                client.upload("lots.csv", content, fields, tag)
                times.append(time.perf_counter() - start)
            else:
                path = dice.choice(("/", "/batches/", "/standards/", "/uploads/", "/scorecard/"))
                times.append(visit(site.url, path, headers))
        return times

    # Any error raises, and ends the run.
    with ThreadPoolExecutor(len(mills)) as pool:
        times = [each for its in pool.map(browse, range(len(mills))) for each in its]
    wait_for(lambda: not Upload.objects.exclude(status="done").exists())
    report(
        "50 users for two minutes",
        f"no errors; {len(times) / 120:.1f} requests a second; p95 {1000 * p95(times):.0f} ms",
    )
