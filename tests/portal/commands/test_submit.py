import json
import subprocess
import time

from portal.services.processes import free_port
from tests.files import csv_of, lab_csv
from tests.servers import Server, clean_environment, seed, signal_each, wait_for
from tests.shared import ROOT
from tests.world import RED, red


def test_submit_exits_by_verdict_and_watch_rides_out_a_lost_connection(scratch, run, tmp_path):
    access, port = seed(data := scratch / "submit"), free_port()
    login = ("--url", f"http://127.0.0.1:{port}", f"--token={access['supplier']}")
    (folder := tmp_path / "exports").mkdir()
    said = tmp_path / "watch.log"
    watch = [ROOT / "scripts" / "run", "submit", *login, "--watch", folder, "--settle", "2"]

    def names():
        found = json.loads(server.get("/api/v1/batches/", access["buyer"])[1])["results"]
        return [each["name"] for each in found]

    def watching():
        with said.open("a") as log:
            return subprocess.Popen(watch, env=clean_environment(), stdout=log, stderr=log)

    watcher = watching()
    try:
        with Server("serve", data, port) as server:
            assert run("submit", *login, lab_csv({"A": red(0.5)}, "Red")).status == 0
            failed = run("submit", *login, lab_csv({"B": red(1.5)}, "Red"))
            assert (failed.status, "1.50" in failed.out) == (1, True)
            asked = run("submit", *login, csv_of(("Name", "L", "a", "b"), ("C", *RED)))
            assert (asked.status, "illuminant" in asked.err) == (2, True)

            wait_for(lambda: "Watching" in said.read_text())
            with (folder / "slow.csv").open("wb", buffering=0) as file:
                for line in lab_csv({f"S{n}": red(n / 9) for n in range(4)}, "Red").splitlines(
                    True
                ):
                    file.write(line)
                    time.sleep(0.4)
                signal_each(server.running("granian"), "kill")
            wait_for(lambda: (folder / ".shadebook-sent").read_text())
            assert "Trying again" in said.read_text()
            watcher.kill()
            (folder / "slow.csv").rename(folder / "renamed.csv")
            (folder / "then.csv").write_bytes(lab_csv({"T": red(0.7)}, "Red"))
            watcher = watching()
            wait_for(lambda: "T" in names())
            assert names() == ["A", "B", "S0", "S1", "S2", "S3", "T"]
    finally:
        watcher.kill()
    assert "does not answer" in run("submit", *login, "--wait", "0.2", b"x").err
