"""Backup, restore and the rest, on real installations."""

import json
import shutil
import zipfile

import psycopg
import pytest

from evidence.checkpoints import Checkpoint
from evidence.verifier import verify
from tests.files import lab_csv
from tests.servers import Server, seed, shadebook
from tests.world import red


def state(server, access):
    def get(path):
        return json.loads(server.get(f"/api/v1/{path}/", access["buyer"])[1])

    receipt = Checkpoint(**get(f"partnerships/{access['partnership']}/receipt"))
    return get("batches")["results"], receipt


def evidence(server, access, batch):
    return server.get(f"/api/v1/batches/{batch['id']}/evidence/", access["buyer"])[1]


@pytest.fixture(scope="module")
def wiped(scratch):
    """An installation that was backed up while it ran, and is gone."""
    access, file = seed(data := scratch / "lost"), scratch / "lost.zip"
    with Server("serve", data) as server:
        content = lab_csv({"A": red(0.5), "B\t\\N": red(1.5)}, "Red")
        server.upload(
            access["supplier"], content, kind="batches", partnership=access["partnership"]
        )
        zipped = evidence(server, access, state(server, access)[0][0])
        before, key = state(server, access), server.get("/key/download/")[1]
        assert shadebook("backup", file, "--data", data).returncode == 0
    shutil.rmtree(data)
    return file, access, before, zipped, bytes.fromhex(key.decode())


def test_a_restore_into_an_outside_database_gives_the_same_records(wiped, scratch, postgres):
    file, access, (batches, receipt), zipped, key = wiped
    with psycopg.connect(postgres.url("postgres"), autocommit=True) as admin:
        admin.execute("CREATE DATABASE restored")
    outside, data = {"DATABASE_URL": postgres.url("restored")}, scratch / "moved"
    assert shadebook("migrate", "--data", data, **outside).returncode == 0
    assert "Faults: none" in shadebook("restore", file, "--data", data, **outside).stdout
    assert "never overwritten" in shadebook("restore", file, "--data", data, **outside).stderr
    with Server("serve", data, **outside) as server:
        found, new_receipt = state(server, access)
        assert (found, new_receipt.head) == (batches, receipt.head)
        assert verify(zipped, new_receipt, key).is_verified
        assert verify(evidence(server, access, batches[1]), receipt, key).is_verified
    with psycopg.connect(outside["DATABASE_URL"], autocommit=True) as owner:
        with pytest.raises(psycopg.IntegrityError, match="permanent record"):
            owner.execute("DELETE FROM audit_entry")
        owner.execute("ALTER TABLE measurements_batch DISABLE TRIGGER ALL")
        owner.execute("UPDATE measurements_batch SET outcome = 'pass'")
    assert shadebook("check", "--data", data, **outside).returncode == 1


def test_after_a_restore_and_a_new_key_old_evidence_and_receipts_hold(wiped, scratch):
    file, access, (batches, receipt), zipped, key = wiped
    damaged, data = scratch / "damaged.zip", scratch / "back"
    content = bytearray(file.read_bytes())
    content[zipfile.ZipFile(file).getinfo("tables/audit_entry").header_offset + 400] ^= 1
    damaged.write_bytes(content)
    assert "nothing was restored" in shadebook("restore", damaged, "--data", data).stderr
    assert shadebook("restore", file, "--data", data).returncode == 0
    assert shadebook("rotate-key", "--data", data).returncode == 0
    with Server("serve", data) as server:
        found, new_receipt = state(server, access)
        assert (found, new_receipt.head) == (batches, receipt.head)
        assert new_receipt.key != receipt.key
        assert verify(evidence(server, access, batches[1]), receipt).is_verified
    assert verify(zipped, receipt, key).is_verified


def test_an_upgrade_backs_up_first_and_that_backup_restores(scratch):
    seed(data := scratch / "older")
    assert shadebook("manage", "--data", data, "migrate", "reports", "zero").returncode == 0
    assert "before upgrading" in shadebook("migrate", "--data", data).stderr
    [file] = data.glob("before-upgrade-*.zip")
    assert "tables/reports_report" not in zipfile.ZipFile(file).namelist()
    assert "Faults: none" in shadebook("restore", file, "--data", scratch / "upgraded").stdout


def test_a_slip_in_the_path_is_not_backed_up(tmp_path):
    done = shadebook("backup", tmp_path / "b.zip", "--data", tmp_path / "typo")
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])


def test_behind_tls_djangos_deployment_check_is_clean(tmp_path):
    settings = {"SHADEBOOK_URL": "https://colour.example", "DATABASE_URL": "postgresql://unused/db"}
    done = shadebook("manage", "--data", tmp_path, "check", "--deploy", **settings)
    assert "no issues (0 silenced)" in done.stdout, done.stderr
