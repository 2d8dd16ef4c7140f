from datetime import timedelta

import pytest
from django.utils import timezone

from audit.models import Entry
from measurements.actions import assignments, batches, uploads
from measurements.models import Batch, Upload
from measurements.processing import batches as passes
from measurements.processing import run
from measurements.processing.trial import try_out
from reports.integrity import check_standards
from tests.files import bump, csv_of, lab_csv, qtx, qtx_block
from tests.world import RED, client_of, red, terms, verdicts, work

HEADINGS = ("Name", "Standard", "L*(D65/10)", "a*(D65/10)", "b*(D65/10)")


def problems(upload):
    return [str(row.problem) for row in upload.held_rows.all()]


def test_a_bad_record_sinks_no_other_and_is_named(world):
    content = csv_of(
        HEADINGS,
        ("Good", "Red", *RED),
        ("Not a number", "Red", "NaN", 50, 25),
        ("Endless", "Red", "1e999", 50, 25),
        ("Impossible", "Red", 450, 50, 25),
        ("Short", "Red", 45, 50),
        ("Off shade", "Red", *red(2)),
    )
    upload = world.send(content)
    assert (upload.status, verdicts(upload)) == ("done", {"Good": "pass", "Off shade": "fail"})
    assert [problem.partition(":")[0] for problem in problems(upload)] == [
        "line 3, “Not a number”",
        "line 4, “Endless”",
        "line 5, “Impossible”",
        "line 6, “Short”",
    ]
    assert Entry.objects.get(kind="upload.rows_given_up").facts["rows"] == [2, 3, 4, 5]
    assert "Check the value" in client_of(world.supplier).get(upload.get_absolute_url()).text


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "The file is empty"),
        (b"%PDF-1.7 a printed report", "This is a PDF"),
        (b"Dear buyer,\nplease find attached", "No columns of colour values"),
        (qtx(qtx_block("Red")), "only standards"),
    ],
)
def test_a_file_of_no_use_fails_plainly_and_is_kept(world, content, cause):
    upload = world.send(content)
    assert upload.status == "failed"
    assert cause in upload.feedback["error"]
    assert client_of(world.supplier).get(f"/uploads/{upload.pk}/original/").content == content


def test_names_match_whatever_their_case_and_spacing(world):
    assert verdicts(world.send(lab_csv({"A": RED}, "  rED "))) == {"A": "pass"}


def test_unmatched_batches_wait_and_take_the_terms_in_force_when_matched(world):
    rows = [("A", "Red", *red(0.8)), ("B", "Redd", *red(0.81)), ("C", "Theirs", *RED)]
    upload = world.send(csv_of(HEADINGS, *rows))
    assert (upload.status, verdicts(upload)) == ("needs_input", {"A": "pass"})

    world.renegotiate(terms(0.5))
    uploads.place_rows(world.supplier, upload, {2: world.standard("Red")})
    assert (work(upload).status, verdicts(upload)) == ("needs_input", {"A": "pass", "B": "fail"})

    uploads.place_rows(world.supplier, upload, {3: None})
    assert (work(upload).status, upload.counts) == ("done", {"pass": 1, "fail": 1})
    assert check_standards(world.partnership, [world.standard("Red").pk]).faults == []


def test_a_picked_standard_is_remembered_for_that_name_until_forgotten(world):
    def file(name, standard):
        return csv_of(HEADINGS, (name, standard, *red(0.5)))

    first = world.send(file("A", "Redd"))
    uploads.place_rows(world.supplier, first, {1: world.standard("Red")})
    assert work(first).warnings == []

    purpose = uploads.Purpose("batches", world.partnership, stage="lab_dip")
    assert try_out(world.supplier, file("B", "REDD"), purpose, {}).results[0].standard == "Red"
    second = world.send(file("B", "REDD"))
    assert (second.status, verdicts(second)) == ("done", {"B": "pass"})
    assert "“REDD” was matched to Red" in second.warnings[0].message
    assert Entry.objects.filter(kind="upload.matched").latest("number").facts["remembered"]
    assert check_standards(world.partnership, [world.standard("Red").pk]).faults == []
    assert world.send(file("C", "Reddd")).status == "needs_input"

    uploads.forget_answers(world.supplier, second)
    assert world.send(file("D", "Redd")).status == "needs_input"


def test_a_standard_issued_under_a_remembered_name_takes_its_place(world):
    first = world.send(csv_of(HEADINGS, ("A", "Redd", *red(0.5))))
    uploads.place_rows(world.supplier, first, {1: world.standard("Red")})
    world.add_standards(lab_csv({"Redd": red(5)}), world.tolerance)
    second = world.send(csv_of(HEADINGS, ("B", "Redd", *red(0.5))))
    assert second.batches.get().standard.name == "Redd"


def test_the_buyer_gets_the_original_only_if_all_of_it_was_for_them(world):
    buyer = client_of(world.buyer)
    whole = world.send(lab_csv({"A": red(0.1)}, "Red"))
    mixed = world.send(csv_of(HEADINGS, ("B", "Red", *RED), ("Hush", "Other firm's blue", *RED)))
    assert buyer.get(f"/uploads/{whole.pk}/original/").status_code == 200
    assert buyer.get(f"/uploads/{mixed.pk}/original/").status_code == 403
    for url in (mixed.get_absolute_url(), f"/partners/{world.partnership.pk}/ledger/"):
        page = buyer.get(url).text
        assert mixed.file_id[:12] in page
        assert not any(secret in page for secret in ("Hush", "Other firm", "batches.csv"))


def test_a_file_sent_again_shows_its_first_result(world):
    content = lab_csv({"A": red(0.9)}, "Red")
    first = world.send(content)
    world.renegotiate(terms(0.5))
    assert world.send(content) == first
    assert world.send(content, stage="bulk") != first


def test_a_file_whose_batches_were_withdrawn_can_be_sent_again(world):
    batches.withdraw(world.supplier, [world.batch("A")], "Wrong order")
    again = world.batch("A")
    assert (again.status, again.attempt, again.is_flagged) == ("awaiting", 2, False)


def test_a_suppliers_own_standards_replace_nothing(world):
    world.add_standards(qtx(qtx_block("Green")), world.tolerance)
    drifted = bump(height=50)
    upload = world.send(qtx(qtx_block("Green", drifted), qtx_block("A", drifted, "Green")))
    assert verdicts(upload) == {"A": "fail"}
    assert world.standard("Green").versions.count() == 1
    assert "Your copy of this standard" in str(upload.warnings[-1])
    assert upload.feedback["left"] == 1


def test_a_worker_cut_off_between_passes_carries_on_where_it_was(world, monkeypatch):
    upload = world.receive(lab_csv({f"L{n}": red(n / 100) for n in range(25)}, "Red"))
    store = passes.store_pass

    def store_one_and_die(job, judged):
        store(job, judged)
        raise SystemExit

    monkeypatch.setattr("measurements.processing.passes.PASS_SIZE", 10)
    with monkeypatch.context() as patch:
        patch.setattr(passes, "store_pass", store_one_and_die)
        with pytest.raises(SystemExit):
            work(upload)
    assert Batch.objects.count() == 10

    assert (work(upload).status, upload.counts, upload.passes) == ("done", {"pass": 25}, 3)
    assert check_standards(world.partnership, [world.standard("Red").pk]).faults == []


def test_a_file_that_kills_the_worker_is_given_up_in_the_end(world):
    upload = world.receive(lab_csv({"A": RED}, "Red"))
    Upload.objects.filter(pk=upload.pk).update(tries=run.MOST_TRIES)
    assert "stopped each time" in work(upload).feedback["error"]


def test_the_sweep_wakes_only_what_has_waited(world, monkeypatch):
    stale, _fresh = (world.receive(lab_csv({name: RED}, "Red")) for name in "AB")
    Upload.objects.filter(pk=stale.pk).update(woken_at=timezone.now() - timedelta(minutes=1))
    woken = []
    monkeypatch.setattr(run, "wake", woken.append)
    run.sweep()
    assert woken == [stale]


def test_rows_that_name_no_standard_take_the_one_chosen(world):
    assignments.issue(world.buyer, [world.standard("Red")], world.tolerance)
    upload = world.send(lab_csv({"A": red(0.3)}), standard=world.standard("Red"))
    assert verdicts(upload) == {"A": "pass"}


def test_a_name_used_again_on_another_day_is_another_attempt(world):
    world.add_standards(qtx(qtx_block("Leaf")), world.tolerance)
    first, days_later = (
        qtx_block("Dip", bump(centre), "Leaf", DATETIME=time)
        for centre, time in ((523, 1700000000), (520.2, 1700200000))
    )
    upload = world.send(qtx(first, days_later))
    attempts = upload.batches.for_display().by_arrival()
    assert [(each.attempt, each.outcome) for each in attempts] == [(1, "fail"), (2, "pass")]
