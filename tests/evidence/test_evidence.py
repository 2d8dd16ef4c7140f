import io
import json
import zipfile
from unittest import mock

import pytest

from audit import ledger, signing
from colorimetry.formats import read
from colorimetry.judging.assessments import assess
from evidence import bundle
from evidence.verifier import verify
from measurements.actions import uploads
from parties.actions import invitations
from parties.actions.members import found_organisation
from parties.actors import Actor
from parties.models import Invitation
from reports import actions
from reports.documents.subjects import OfBatch, OfDispute
from reports.packing import evidence_of
from tests.files import bump, csv_of, lab_csv, qtx, qtx_block
from tests.world import GREY, PASSWORD, api_of, client_of, new_user, red, terms, undone, work
from tolerances import actions as tolerances


def evidence_for(world, batch):
    return evidence_of(actions.issue(world.buyer, OfBatch(batch)))


def receipt_of(world):
    return signing.checkpoint(world.partnership.pk, ledger.head(world.partnership.pk))


@pytest.fixture
def members(world):
    world.batch("Shipped", red(1.4), stage="bulk")
    world.batch("Elsewhere", GREY, "Grey")
    case = world.dispute(world.delivered())
    world.settle(case)
    world.renegotiate(terms(2.0))
    return bundle.unpack(evidence_of(actions.issue(world.buyer, OfDispute(case)))).members


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def signed_again(members):
    """As the server's operator could."""
    about = json.loads(members[bundle.MANIFEST])
    rest = {name: each for name, each in members.items() if not name.startswith("manifest.")}
    return bundle.pack(rest, about, signing.sign)


def fault(data):
    findings = verify(data)
    assert not findings.is_verified
    return " ".join(findings.integrity.faults)


def test_sound_evidence_verifies_and_says_what_it_cannot_prove(members, world, run):
    receipt = members[bundle.CHECKPOINT]
    done = run("verify", zipped(members), "--receipt", receipt, "--key", members[bundle.KEY])
    assert done.status == 0
    for said in ("stored values: 3 of 3", "Receipt: ok", "Signer: ok", "This does not prove"):
        assert said in done.out
    assert run("verify", zipped(members), "--key", b"ab" * 32).status == 1
    assert run("verify", b"not a zip").status == 2
    assert b"Elsewhere" not in b"".join(members.values())


def test_a_changed_byte_or_a_removed_member_is_named(members):
    for name, content in members.items():
        for at in (0, len(content) // 2, len(content) - 1):
            changed = content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]
            assert name in fault(zipped(members | {name: changed}))
        assert name in fault(zipped({k: v for k, v in members.items() if k != name}))
    assert "added" in fault(zipped(members | {"extra": b""}))


def test_what_the_operator_removes_or_swaps_is_named(members):
    def without_line(name, at):
        lines = members[name].splitlines(keepends=True)
        del lines[at]
        return signed_again(members | {name: b"".join(lines)})

    results = next(name for name in members if name.startswith("results/"))
    assert "an attempt in its results was removed" in fault(without_line(results, 1))
    assert "is missing" in fault(signed_again({k: v for k, v in members.items() if k != results}))
    assert "missing or out of order" in fault(without_line(bundle.HEADERS, 4))
    assert "does not end where" in fault(without_line(bundle.HEADERS, -1))
    for at in range(members[bundle.BODIES].count(b"\n")):
        assert "Entry" in fault(without_line(bundle.BODIES, at))
    first, second = (name for name in members if name.startswith("terms/"))
    swapped = {first: members[second], second: members[first]}
    assert "not what the ledger says was agreed" in fault(signed_again(members | swapped))
    assert "not the report" in fault(signed_again(members | {bundle.REPORT_PDF: b"%PDF"}))


def test_a_wrong_verdict_in_a_correctly_signed_chain(world):
    def lenient(_terms, *rest):
        return assess(terms(5.0), *rest)

    with mock.patch("measurements.processing.passes.assess", lenient):
        batch = world.batch("A", red(1.5))
    findings = verify(evidence_for(world, batch))
    assert (findings.integrity.status, findings.is_verified) == ("ok", False)
    assert "stored as Pass, dE 1.5000, and its values give Fail" in findings.recomputing.faults[0]


def test_a_verdict_under_terms_that_were_not_in_force(world):
    world.renegotiate(terms(0.5))
    superseded = world.tolerance.versions.filter(number=1)
    with mock.patch("audit.models.AgreedQuerySet.in_force_at", autospec=True) as in_force:
        in_force.side_effect = lambda rows, _at: (
            superseded if rows.model is superseded.model else rows.in_force()
        )
        batch = world.batch("A", red(0.8))
    assert "not in force for it" in fault(evidence_for(world, batch))


def test_a_history_rewritten_and_signed_again_fails_against_a_receipt(world):
    with undone():
        world.batch("A", red(1.5))
        kept = receipt_of(world)
    data = evidence_for(world, world.batch("A", red(0.5)))
    assert verify(data).is_verified
    assert "History was rewritten" in verify(data, kept).receipt.faults[0]
    world.batch("B")
    assert "new evidence" in verify(data, receipt_of(world)).receipt.faults[0]


def test_a_reader_corrected_since_is_a_named_difference_and_not_tampering(world):
    batch = world.batch("A", (45.5, 50, 25))
    data = evidence_for(world, batch)

    def corrected(content, answers):
        return read(content.replace(b"45.5", b"45.6"), answers)

    with mock.patch("colorimetry.formats.read", corrected):
        findings = verify(data)
    assert (findings.integrity.status, findings.recomputing.status) == ("ok", "ok")
    assert "“A”: this release reads other values" in findings.rereading.faults[0]


def test_spectra_repeats_and_answers_are_read_again(world):
    world.add_standards(qtx(qtx_block("Leaf")), world.tolerance)
    repeats = qtx(*(qtx_block("A", bump(height=60 + each), "Leaf") for each in (0.1, 0.4)))
    batch = world.send(repeats, answers={"repeats": "average"}).batches.get()
    findings = verify(api_of(world.supplier).get(f"/api/v1/batches/{batch.pk}/evidence/").content)
    assert (findings.is_verified, findings.rereading.status) == (True, "ok")


def test_a_file_that_mixes_two_buyers_lots_shows_neither_the_others(world):
    second = found_organisation(new_user("second"), "Secret Stores")
    invitation, _link = invitations.invite(
        second, Invitation.Purpose.SUPPLIER, world.supplier.user.email
    )
    invitations.accept(invitation, world.supplier.user, as_member=world.supplier.member)
    second, mill = Actor(second.member), Actor(world.supplier.member)
    version = tolerances.propose_new(second, second.buying[0], "T", terms(), password=PASSWORD)
    world.sign(version, mill)
    purpose = uploads.Purpose("standards", second.buying[0], version.tolerance)
    work(uploads.receive(second, lab_csv({"Secret shade": GREY}), "s.csv", purpose).upload)
    mixed = csv_of(
        ("Name", "Standard", "Illuminant", "Observer", "L*", "a*", "b*"),
        ("Retail lot", "Red", "D65", 10, *red(0.3)),
        ("Secret lot", "Secret shade", "D65", 10, 60.2, 1, -2),
    )
    for buyer, own, others in (
        (world.buyer, b"Retail lot", b"Secret"),
        (second, b"Secret lot", b"Retail"),
    ):
        partnership = buyer.buying[0] if buyer is second else world.partnership
        purpose = uploads.Purpose("batches", partnership, stage="bulk")
        upload = work(uploads.receive(mill, mixed, "Secret and Retail.csv", purpose).upload)
        uploads.place_rows(mill, upload, {upload.held_rows.get().row: None})
        batch, client = work(upload).batches.get(), client_of(buyer)
        pages = [
            *("/", "/uploads/", "/batches/", "/batches/export/?format=csv", "/search/?q=lot"),
            *(upload.get_absolute_url(), f"/uploads/{upload.pk}/original/"),
            *(batch.get_absolute_url(), f"/batches/{batch.pk}/report/"),
            f"/partners/{partnership.pk}/ledger/",
        ]
        seen = [client.get(url).getvalue() for url in pages]
        seen.append(api_of(buyer).get(f"/api/v1/uploads/{upload.pk}/").content)
        data = evidence_of(actions.issue(buyer, OfBatch(batch)))
        everything = b"".join([*seen, *bundle.unpack(data).members.values()])
        assert own in everything
        assert others not in everything
        assert verify(data).is_verified
