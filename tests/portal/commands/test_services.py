"""`demo`, `serve` and the services run apart, as real processes."""

import json
import socket
import stat

import psutil
import psycopg
import pytest

from tests.files import lab_csv
from tests.servers import Server, is_alive, shadebook, signal_each, wait_for
from tests.world import RED, red


def judge_one(server, name):
    demo = server.demo
    where = {"partnership": demo["partnership"], "tolerance": demo["tolerance"]}
    server.upload(demo["buyer"]["token"], lab_csv({"Red": RED}), kind="standards", **where)
    batch = lab_csv({name: red(0.99)}, "Red")
    return server.upload(demo["supplier"]["token"], batch, kind="batches", **where)


def test_the_demo_runs_survives_crashes_and_stops(scratch):
    data = scratch / "demo"
    with Server("demo", data) as server:
        assert "made up" in server.output
        assert "WARNING" not in server.output
        assert server.demo["url"] == server.url
        assert server.get("/healthz")[0] == 200
        first = judge_one(server, "A")
        assert first["counts"]["pass"] == 1
        assert (
            server.get(f"/api/v1/uploads/{first['id']}/", server.demo["rival"]["token"])[0] == 404
        )
        assert "already running" in shadebook("demo", "--data", data, "--port", 0).stderr

        signal_each(server.running("worker"), "kill")
        wait_for(lambda: server.get("/healthz")[0] == 503)
        assert judge_one(server, "B")["counts"]["pass"] == 1

        signal_each([psutil.Process(server.process.pid), *server.descendants()], "kill")

    with Server("demo", data) as server:
        token = server.demo["buyer"]["token"]
        assert (
            json.loads(server.get(f"/api/v1/uploads/{first['id']}/", token)[1])["status"] == "done"
        )
        assert judge_one(server, "C")["counts"]["pass"] == 1
        started = server.descendants()
        assert server.stop() == 0
    assert len(started) > 5
    assert not any(map(is_alive, started))
    assert "Traceback" not in server.output
    assert "holds the demo" in shadebook("serve", "--data", data).stderr


def test_a_busy_port_gets_a_plain_message(scratch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = shadebook("demo", "--data", scratch / "busy", "--port", port)
    assert done.returncode == 2
    assert done.stderr.startswith(f"shadebook: Port {port} is already in use.")


def test_serve_with_an_outside_database(scratch, postgres):
    with psycopg.connect(postgres.url("postgres"), autocommit=True) as admin:
        admin.execute("CREATE ROLE outsider LOGIN PASSWORD 'it''s @ secret'")
        admin.execute("CREATE DATABASE outside OWNER outsider")
    url = f"postgresql://outsider:it%27s%20%40%20secret@127.0.0.1:{postgres.port}/outside"
    with Server("serve", scratch / "outside", DATABASE_URL=url) as server:
        assert server.get("/healthz")[0] == 200
        assert (
            b"Set up your organisation" in server.get(server.first_link.removeprefix(server.url))[1]
        )
        status, page = server.get("/no-such-page")
        assert (status, b"DEBUG" in page) == (404, False)
        assert server.get("/static/shadebook.css")[0] == 200
    assert not (server.data / "postgres").exists()
    assert stat.S_IMODE((server.data / "secrets.json").stat().st_mode) == 0o600
    with psycopg.connect(url) as database:
        assert database.execute("SELECT count(*) FROM parties_user").fetchone() == (0,)


def test_the_embedded_database_asks_for_a_password(postgres):
    with pytest.raises(psycopg.OperationalError, match="password"):
        psycopg.connect(f"postgresql://shadebook@127.0.0.1:{postgres.port}/shadebook")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "sqlite:///shadebook.db"),
        ("SHADEBOOK_URL", "colour.made-up.example"),
        ("SHADEBOOK_SECRET_KEY", "short"),
        ("SHADEBOOK_SIGNING_KEY", "abc"),
        ("EMAIL_URL", "mail.made-up.example"),
    ],
)
def test_a_bad_setting_stops_the_start_and_is_named(scratch, postgres, name, value):
    settings = {"DATABASE_URL": postgres.url("unused"), name: value}
    done = shadebook("migrate", "--data", scratch / "settings", **settings)
    assert done.returncode == 2
    assert done.stderr.startswith(f"shadebook: {name}")
