"""What users stored with a release opens whole."""

import json
from pathlib import Path

import pytest

from evidence.checkpoints import Checkpoint
from evidence.verifier import verify
from tests.servers import Server, shadebook
from tests.world import rolls_csv

V1 = Path(__file__).with_name("v1")
STORED = json.loads((V1 / "stored.json").read_text())
_TOKENS = """
import json
from parties.actions.integrations import create_token
from parties.actors import Actor
from parties.models import Member
sides = {at: Member.objects.get(user__name=f"Test {at}") for at in ("buyer", "supplier")}
print(json.dumps({side: create_token(Actor(each), "Tests")[1] for side, each in sides.items()}))
"""


@pytest.mark.parametrize("name", ["overtaken", "conditions", "dispute"])
@pytest.mark.parametrize("receipt", ["receipt-early.json", "receipt.json"])
def test_old_evidence_verifies_with_old_receipts(run, name, receipt):
    given = "--receipt", V1 / receipt, "--key", V1 / "key.pub"
    done = run("verify", V1 / f"evidence-{name}.zip", *given, "--json")
    assert (done.status, done.json["rereading"]["status"]) == (0, "ok")


def test_old_evidence_names_what_came_after_its_report(run):
    done = run("verify", V1 / "evidence-overtaken.zip", "--json")
    [said] = (each for each in done.json["overtaken"] if each.startswith("Lot Overtaken,"))
    assert ("Goods-in reading: Fail" in said, "Rejected by the buyer" in said) == (True, True)
    assert any("Dispute" in each for each in done.json["overtaken"])
    assert not any(
        each.startswith(("Lot Good,", "Lot Rejected,")) for each in done.json["overtaken"]
    )


def test_after_a_change_of_key_under_the_release_the_new_key_is_the_way_through(run):
    evidence, receipt = V1 / "evidence-rotated.zip", ("--receipt", V1 / "receipt.json")
    refused = run("verify", evidence, *receipt)
    assert (refused.status, "give it with --key" in refused.out) == (1, True)
    assert run("verify", evidence, *receipt, "--key", V1 / "key-rotated.pub").status == 0


def test_a_corrected_reader_is_named_as_the_cause_of_other_values(run):
    done = run("verify", V1 / "evidence-misread-01.zip", "--json").json
    assert (done["integrity"]["status"], done["rereading"]["status"]) == ("ok", "failed")
    assert "The cause is a corrected reader" in done["rereading"]["faults"][-1]
    assert "converts absorbance" in done["rereading"]["faults"][-1]


def test_rows_that_are_now_left_out_still_verify(run):
    assert run("verify", V1 / "evidence-misread-16.zip").status == 0


def test_readings_that_were_averaged_across_unknown_columns_still_verify(run):
    done = run("verify", V1 / "evidence-missed-columns.zip", "--json")
    assert (done.status, done.json["rereading"]["status"]) == (0, "ok")


@pytest.fixture(scope="module")
def restored(scratch):
    done = shadebook("restore", V1 / "backup.zip", "--data", data := scratch / "release-1")
    assert done.returncode == 0, done.stdout + done.stderr
    tokens = json.loads(shadebook("manage", "--data", data, "shell", "-v0", "-c", _TOKENS).stdout)
    with Server("serve", data) as server:
        yield server, tokens, done.stdout


def listed(restored, path):
    server, tokens, _said = restored
    return json.loads(server.get(f"/api/v1/{path}", tokens["buyer"])[1])["results"]


def test_check_lists_the_contradicted_certificates_as_a_notice(restored):
    said = restored[2]
    assert "Faults: none" in said
    named = {name for name, number in STORED["reports"].items() if f"Certificate {number}" in said}
    assert named == {"rolls", "objections"}
    for lot in ("K7", "Rejected", "Withdrawn", "Signed away", "Clean"):
        assert f"lot {lot} stood as “Awaiting decision”" in said


def test_old_batches_keep_their_verdicts(restored):
    now = {each["id"]: each for each in listed(restored, "batches/")}
    changes = {
        (old["name"], name, now[old["id"]][name])
        for old in STORED["batches"]
        for name, value in old.items()
        if now[old["id"]][name] != value
    }
    assert changes == {
        *((name, "attempt", 1) for name in ("K7/2", "K7/3")),
        *((name, "status", "awaiting") for name in ("Rejected", "Withdrawn", "Signed away")),
        *((name, "status", "awaiting") for name in ("Clean", "Disputed")),
    }


def test_old_lots_have_their_standings(restored):
    bulk = {each["name"]: each["standing"] for each in listed(restored, "lots/?stage=bulk")}
    assert bulk == {
        **dict.fromkeys(("K7", "Rejected", "Withdrawn", "Signed away", "Clean"), "awaiting"),
        **dict.fromkeys(("Good", "Dyed again", "Taken back", "Picked"), "passed"),
        "Overtaken": "rejected",
        "Conceded": "concession",
        "Disputed": "disputed",
        "Announced": "awaiting",
    }


def test_work_goes_on_with_old_lots_and_every_report_still_verifies(restored):
    server, tokens, _said = restored
    [batch] = listed(restored, "batches/?name=K7/2")
    sent = {"kind": "batches", "stage": "bulk", "partnership": batch["partnership"]}
    upload = server.upload(tokens["supplier"], rolls_csv("K7", {"1": 0.2, "2": 0.25}), **sent)
    assert [
        each["already_sent"] for each in listed(restored, f"batches/?upload={upload['id']}")
    ] == [True, False]
    assert [each["standing"] for each in listed(restored, "lots/?name=K7")] == ["passed"]
    receipt = Checkpoint.from_bytes((V1 / "receipt.json").read_bytes())
    key = bytes.fromhex((V1 / "key-rotated.pub").read_text())
    paths = [f"reports/{each['id']}" for each in listed(restored, "reports/")]
    named = [
        each
        for name in ("K7/2", "Clean", "Conceded")
        for each in listed(restored, f"batches/?name={name}")
    ]
    for path in paths + [f"batches/{each['id']}" for each in named]:
        findings = verify(server.get(f"/api/v1/{path}/evidence/", tokens["buyer"])[1], receipt, key)
        assert findings.is_verified, findings
        assert findings.standings.status == ("not checked" if path in paths else "ok")
    assert "Faults: none" in shadebook("check", "--data", server.data).stdout


def test_old_lab_dips_have_requests_and_rounds(restored):
    requests = {each["id"]: each for each in listed(restored, "requests/")}
    dips = {each["name"]: each for each in listed(restored, "lots/?stage=lab_dip")}
    assert dips.pop("Old")["request"] is None
    assert {each["request"] for each in dips.values()} == requests.keys()
    approved = requests[dips["Dip"]["request"]]
    assert (approved["state"], approved["rounds"]) == ("approved", 1)
    assert (dips["Dip"]["standing"], approved["approved"]["name"]) == ("accepted", "Dip")
