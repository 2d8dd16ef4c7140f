import psycopg
import pytest

from portal.services import postgres_build
from portal.services.data_folder import DataFolder
from portal.services.postgres import EmbeddedPostgres
from tests.skipping import lacking


def build(folder, version, programs=("postgres", "initdb")):
    folder.mkdir()
    for name in programs:
        (folder / name).write_text(f"#!/bin/sh\necho '{name} (PostgreSQL) {version}'\n")
        (folder / name).chmod(0o755)
    return folder


@pytest.fixture
def machine(monkeypatch, tmp_path):
    def with_path(*folders):
        monkeypatch.setenv("PATH", ":".join(map(str, folders)))
        monkeypatch.setattr(postgres_build, "DEBIAN", tmp_path / "debian")

    return with_path


def test_the_first_whole_build_of_the_right_version_is_taken(machine, tmp_path):
    older, partial = (
        build(tmp_path / "older", "15.18"),
        build(tmp_path / "part", "18.1", ["initdb"]),
    )
    right, debian = build(tmp_path / "right", "18.1"), build(tmp_path / "debian", "18.2 (Debian)")
    machine(older, partial, right)
    assert postgres_build.binaries() == right
    machine(older, partial)
    assert postgres_build.binaries() == debian


def test_the_current_folder_is_not_searched(machine, monkeypatch, tmp_path):
    monkeypatch.chdir(build(tmp_path / "here", "18.1"))
    machine("", ".")
    assert postgres_build.binaries() == postgres_build.bundled()


def test_a_data_folder_opens_under_either_build(scratch):
    if not (installed := postgres_build.installed()):
        lacking("PostgreSQL 18", "Install postgresql-18, or conda-forge's.", is_optional=True)
    for starts, binaries in enumerate([postgres_build.bundled(), installed] * 2, 1):
        server = EmbeddedPostgres(DataFolder(scratch / "either-build"))
        server.binaries = binaries
        assert server.start()
        try:
            with psycopg.connect(server.url()) as database:
                database.execute("CREATE TABLE IF NOT EXISTS starts ()")
                assert database.execute("INSERT INTO starts DEFAULT VALUES").rowcount == 1
                assert database.execute("SELECT count(*) FROM starts").fetchone() == (starts,)
                query = "SELECT setting FROM pg_config WHERE name = 'BINDIR'"
                assert database.execute(query).fetchone() == (str(binaries),)
        finally:
            server.stop()
