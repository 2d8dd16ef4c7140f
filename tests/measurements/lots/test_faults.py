"""Ways in which the first release gave a failed lot a clean certificate."""

import json
from unittest import mock

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from audit import signing
from evidence import bundle
from evidence.checkpoints import key_id
from evidence.endorsements import Endorsement
from evidence.verifier import verify
from measurements.actions import batches
from measurements.models import Batch, Lot, Measurement
from reports.integrity import receipt_for
from reports.packing import evidence_of
from tests.files import bump, qtx, qtx_block
from tests.measurements.lots.asking import accept, certify, current, fresh, reject, standing
from tests.reading import printed, text
from tests.world import api_of, rolls_csv


def test_rolls_with_names_of_their_own_are_one_lot(world):
    lot = world.lot("K7", {"1": 0.2, "2": 1.7, "3": 0.3})
    assert list(lot.batches.values_list("attempt", flat=True)) == [1, 1, 1]
    assert (standing(world, lot), lot.outcome) == ("awaiting", "fail")
    said = printed(certify(world, lot))
    for words in (
        "0 of 1 lot may ship",
        "May not ship",
        "Roll 2: ΔE 1.70",
        "over the limit of 1.00",
    ):
        assert words in said


def test_a_new_reading_does_not_hide_goods_in_or_a_rejection(world):
    lot = world.lot("K7", 0.8)
    world.goods_in(rolls_csv("K7", 1.3))
    reject(world, lot)
    world.lot("K7", 0.4)
    assert standing(world, lot) == "awaiting"
    said = printed(certify(world, lot))
    for words in ("May not ship", "Goods-in reading: Fail, ΔE 1.30", "Rejected by the buyer"):
        assert words in said
    assert [each.status for each in current(lot)] == ["awaiting"]


def test_a_signed_rejection_outlasts_a_new_reading(world):
    world.settle(world.dispute(*current(lot := world.lot())), "reject")
    world.lot("K7", 0.1)
    assert standing(world, lot) == "awaiting"
    assert "Rejected by a settlement that both sides signed" in printed(certify(world, lot))


def test_a_rejection_outlasts_a_withdrawal(world):
    reject(world, lot := world.lot())
    batches.withdraw(world.supplier, current(lot), "Wrong file")
    assert world.lot("K7", 0.1) == lot
    assert standing(world, lot) == "awaiting"
    assert "Rejected by the buyer" in printed(certify(world, lot))


@pytest.mark.parametrize("is_rejected_last", [False, True])
def test_a_rejection_follows_its_batch_into_another_lot(world, is_rejected_last):
    first, second = world.lot("K7", 0.5), world.lot("K8", 0.6)
    bad, good = (second, first) if is_rejected_last else (first, second)
    reject(world, bad)
    batches.mark_redo(world.supplier, *current(bad), good)
    assert standing(world, good) == ("rejected" if is_rejected_last else "awaiting")
    assert "Rejected by the buyer" in printed(certify(world, good))


@pytest.mark.parametrize("answers", [None, {"conditions": "-"}])
@pytest.mark.parametrize("step", [1, -1])
def test_the_reading_under_the_standards_conditions_counts(world, answers, step):
    world.add_standards(qtx(qtx_block("Leaf", VIEWING="SCI d/8")), world.tolerance)
    blocks = (
        qtx_block("P", bump(524), "Leaf", VIEWING="SCI d/8"),
        qtx_block("P", bump(520.2), "Leaf"),
    )
    upload = world.send(qtx(*blocks[::step]), stage="bulk", answers=answers)
    assert (upload.status, upload.counts) == ("done", {"fail": 1})
    assert standing(world, upload.batches.get().lot) == "awaiting"


def test_a_certificate_gives_the_stage_and_opens_with_what_may_ship(world):
    dip, rejected, conceded = (
        world.lot("Dip", 0.1, stage="lab_dip"),
        world.lot("B"),
        world.lot("C", 1.2),
    )
    accept(world, dip), reject(world, rejected), accept(world, conceded)
    report = certify(world, dip, rejected, conceded)
    assert report.document["summary"][:2] == ["1 of 3 lots may ship.", "Do not ship: B, Dip."]
    assert "Dip Red Lab dip" in printed(report)


def test_a_corrected_file_adds_only_what_is_new(world):
    rolls = {"1": 0.2, "2": 1.7, "3": 0.3}
    lot = world.lot("K7", rolls)
    upload = world.send(rolls_csv("K7", rolls | {"2": 0.7}), stage="bulk")
    assert (upload.counts, Measurement.objects.count()) == ({"pass": 3}, 4)
    results = api_of(world.supplier).get(f"/api/v1/batches/?upload={upload.pk}").json()["results"]
    assert sorted((each["name"], each["attempt"], each["already_sent"]) for each in results) == [
        ("K7/1", 1, True),
        ("K7/2", 2, False),
        ("K7/3", 1, True),
    ]
    assert "2 rows were already sent" in text(world.supplier, upload.get_absolute_url())
    assert standing(world, lot) == "passed"


def test_a_failing_row_that_is_sent_again_still_counts_in_its_upload(world):
    world.lot("K7", {"1": 1.7})
    upload = world.send(rolls_csv("K7", {"1": 1.7, "2": 0.3}), stage="bulk")
    assert (upload.counts, Batch.objects.count()) == ({"fail": 1, "pass": 1}, 2)


def with_a_new_key(settings, *, is_endorsed):
    old, new = signing._private_key(), Ed25519PrivateKey.generate()
    endorsed = Endorsement.by(old if is_endorsed else new, new.public_key().public_bytes_raw())
    settings.EARLIER_PUBLIC_KEYS = [*settings.EARLIER_PUBLIC_KEYS, signing.public_key()]
    settings.KEY_ENDORSEMENTS = settings.KEY_ENDORSEMENTS | {
        signing.public_key(): endorsed.signature
    }
    settings.SIGNING_KEY = new.private_bytes_raw()


def test_a_receipt_does_not_vouch_for_a_key_that_its_own_never_signed_for(world, settings, run):
    lot, receipt = world.lot(), receipt_for(world.partnership)
    with_a_new_key(settings, is_endorsed=False)
    with mock.patch("reports.pdf.render", return_value=b"%PDF forged"):
        forged = evidence_of(certify(world, lot))
    assert f"keys/{receipt.key}.pub" in bundle.unpack(forged).members
    done = run("verify", forged, "--receipt", receipt.to_bytes())
    assert (done.status, "never signed for that key" in done.out, "--key" in done.out) == (1, 1, 1)
    trusted = signing.public_key().hex().encode()
    assert run("verify", forged, "--receipt", receipt.to_bytes(), "--key", trusted).status == 0


def test_a_forger_cannot_endorse_in_the_other_direction(world, settings):
    lot, receipt, true_key = world.lot(), receipt_for(world.partnership), signing.public_key()
    with_a_new_key(settings, is_endorsed=False)
    own = Endorsement.by(signing._private_key(), true_key)
    claimed = own._replace(key=own.successor, successor=own.key)
    with mock.patch("audit.signing.endorsements", return_value=[own, claimed]):
        assert verify(evidence_of(certify(world, lot)), receipt).receipt.status == "failed"


def test_a_receipt_vouches_through_several_changes_of_key_and_says_its_reach(world, settings, run):
    lot, receipt = world.lot(), receipt_for(world.partnership)
    with_a_new_key(settings, is_endorsed=True), with_a_new_key(settings, is_endorsed=True)
    evidence = evidence_of(certify(world, lot))
    done = run("verify", evidence, "--receipt", receipt.to_bytes())
    assert (done.status, key_id(signing.public_key()) in done.out) == (0, True)
    assert f"reaches entry {receipt.number} of {receipt.number + 1}" in done.out
    assert "The report came after your receipt" in done.out
    later = receipt_for(world.partnership).to_bytes()
    assert "your receipt covers it" in run("verify", evidence, "--receipt", later).out


def test_the_verifier_says_which_lots_have_changed_since_the_report(world, run):
    lots = [world.lot(name, de) for name, de in {"K7": 0.1, "K8": 0.2, "K9": 0.3}.items()]
    report = certify(world, *lots)
    assert run("verify", evidence_of(report), "--json").json["overtaken"] == []
    reject(world, lots[0]), world.lot("K8", 0.25), reject(world, world.lot("Not on it", 0.4))
    done = run("verify", evidence_of(report), "--json")
    [overtaken], [remeasured] = done.json["overtaken"], done.json["remeasured"]
    assert (done.status, "K8" in remeasured) == (0, True)
    assert overtaken.startswith("Lot K7 was “Passed” on the report. It is now “Rejected”")
    assert "OVERTAKEN" in run("verify", evidence_of(report)).out


@pytest.mark.parametrize("where", ["stored standing", "printed cell"])
def test_the_verifier_fails_a_report_that_states_another_standing(world, where):
    reject(world, lot := world.lot())
    if where == "stored standing":
        Lot.objects.update(standing="passed", standing_json='{"state":"passed"}')
        lie = mock.patch("reports.integrity.standing_faults", return_value=[])
    else:
        cell = {
            "id": str(lot.pk),
            "standing": "passed",
            "may_ship": True,
            "text": "",
            "shipping": "",
        }
        lie = mock.patch("reports.documents.lots.standing", return_value=cell)
    with lie:
        findings = verify(evidence := evidence_of(certify(world, fresh(lot))))
    assert (findings.is_verified, findings.integrity.status) == (False, "ok")
    assert "states “Passed” for lot K7. The ledger gives “Rejected”" in findings.standings.faults[0]
    assert json.loads(bundle.unpack(evidence)[bundle.MANIFEST])["format"] == "shadebook-evidence/2"
