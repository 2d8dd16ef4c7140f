import subprocess
import sys
from collections import Counter

import pytest
from pytest import approx

from tests.files import bump, csv_of, lab_csv, lab_of, qtx, qtx_block
from tests.shared import ROOT, sample, table
from tests.world import RED, red

BS_PAIR = ("--standard", "19.41,28.41,11.5766", "--batch", "19.5525,28.64,10.5791")


def test_diff(run):
    done = run("diff", *BS_PAIR, "--space", "xyz", "--formula", "cmc:1:1", "--json")
    assert done.status == 1
    assert done.json["de"] == approx(1.4282, abs=0.0005)
    assert done.json["components"] == approx([0.1715, 0.9638, -1.04], abs=0.0005)
    assert done.json["verdict"] == "fail"
    assert done.json["words"] == "lighter, more chroma, yellower (redder)"


def test_diff_exits_by_verdict(run):
    done = run("diff", *BS_PAIR, "--space", "xyz", "--cf", "1.5")
    assert done.status == 0
    assert "1.42  Pass (CMC(2:1) D65/10° ≤ 1.50)" in done.out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--batch", "50,0"], "three numbers"),
        (["--batch", "nan,0,0"], "not a number"),
        (["--batch", "-5,0,0"], "impossible"),
        (["--batch", "50,0,0", "--formula", "cmc:0:1"], "between 0.1 and 10"),
        (["--batch", "50,0,0", "--formula", "best"], "not a known formula"),
        (["--batch", "50,0,0", "--cf", "nan"], "must lie between"),
        (["--batch", "50,0,0", "--illuminant", "D1"], "not a known illuminant"),
    ],
)
def test_diff_refuses_bad_input(run, words, cause):
    done = run("diff", "--standard", "50,1,1", *words)
    assert (done.status, done.out) == (2, "")
    assert cause in done.err


def test_diff_loads_no_django():
    code = "import sys; from portal.cli import main; main(sys.argv[1:]); print(sorted(sys.modules))"
    command = [sys.executable, "-c", code, "diff", *BS_PAIR]
    modules = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert "'numpy'" in modules
    assert "'django'" not in modules


def test_read(run):
    done = run("read", qtx(qtx_block("Green"), qtx_block("A", bump(530), "Green")), "--json")
    assert (done.status, done.json["format"], done.json["warnings"]) == (0, "qtx", [])
    [standard, batch] = done.json["readings"]
    assert (standard["name"], standard["role"], standard["standard"]) == ("Green", "standard", "")
    assert (batch["name"], batch["role"], batch["standard"]) == ("A", "batch", "Green")
    assert batch["lab"] == approx(lab_of(bump(530)))


def test_read_takes_the_flags_for_a_bare_lab_and_warns(run):
    content = csv_of(("Name", "L", "a", "b"), ("A", *RED))
    done = run("read", content, "--illuminant", "A", "--json")
    assert done.json["readings"][0]["lab"] == [*RED]
    assert "taking illuminant A and observer 10" in done.json["warnings"][0]


def test_read_names_a_missing_file(run):
    done = run("read", "no-such.qtx")
    assert done.status == 2
    assert "no-such.qtx: No such file" in done.err


def test_compare_across_files(run):
    done = run("compare", lab_csv({"Red": RED}), lab_csv({"A": red(0.5), "B": red(2)}, "Red"))
    assert done.status == 1
    assert "1 of 2 pass" in done.out


def test_compare_with_a_named_standard(run):
    done = run("compare", lab_csv({"A": red(0.5), "Red": RED}), "--standard", "red", "--json")
    assert done.status == 0
    assert [(each["batch"], each["de"]) for each in done.json["results"]] == [("A", approx(0.5))]


def test_compare_never_exits_0_over_a_batch_that_it_could_not_judge(run):
    done = run(
        "compare",
        qtx(qtx_block("Green"), qtx_block("A", None, "Green"), qtx_block("B", None, "Blue")),
    )
    assert done.status == 2
    assert "“B” was not judged" in done.err


@pytest.mark.parametrize(
    ("column", "flags"),
    [
        ("cmc_2_1_D65", []),
        ("cmc_2_1_A", ["--illuminant", "A"]),
        ("cmc_2_1_F11", ["--illuminant", "TL84"]),
    ],
)
def test_the_lab_dip_history(run, column, flags):
    results = run("compare", sample("qtx/color4j_Ctmail5.qtx"), "--json", *flags).json["results"]
    expected = table(sample("lab-dip-history.expected.csv"))
    assert [each["de"] for each in results] == approx([row[column] for row in expected], abs=0.002)
    if not flags:
        assert Counter(each["verdict"] for each in results) == {"pass": 231, "fail": 183}
