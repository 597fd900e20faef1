import json

import pytest

from cavity.analyses.align.generators import NoisyCopy, noisy_copy
from tests.cli_support import cavity, write


@pytest.fixture
def files(tmp_path):
    return write(tmp_path, noisy_copy(NoisyCopy(nodes=80, noise=0.03)))


def test_align_writes_the_table_and_prints_one_summary(files, tmp_path):
    out = tmp_path / "out.tsv"
    done = cavity("align", files["a"], files["b"], "--truth", files["truth"], "-o", out, "--json")
    header, *rows = (line.split("\t") for line in out.read_text().splitlines())
    truth = dict(line.split() for line in files["truth"].read_text().splitlines())
    assert header[:3] == ["a", "b", "confidence"]
    assert json.loads(done.stdout)["accuracy"] == sum(truth[r[0]] == r[1] for r in rows) / 80 > 0.9
    assert "100%" in done.stderr


def test_inspect(tmp_path):
    (tmp_path / "g.csv").write_text("source,target,weight\nNA,007,2\n007,NA,2\nx,x,1\n")
    summary = json.loads(cavity("inspect", tmp_path / "g.csv", "--json").stdout)
    assert (summary["nodes"], summary["edges"], summary["weight_sum"]) == (3, 1, 2)
    assert set(summary["names"]) == {"NA", "007", "x"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.tsv"], "Cannot open missing.tsv"),
        (["bad.tsv"], "Line 3 of bad.tsv"),
        (["simulated-b.tsv", "--time-limit", "-1"], "greater than 0"),
        (["simulated-b.tsv", "-o", "nowhere/out.tsv"], "Cannot write"),
        (["simulated-b.tsv", "-o", "simulated-a.tsv"], "one of the inputs"),
    ],
)
def test_bad_input_exits_with_2(files, tmp_path, arguments, message):
    (tmp_path / "bad.tsv").write_text("p\tq\t1\nq\tr\t1\nr\ts\toops\ns\tt\t1\n")
    done = cavity("align", files["a"], *arguments, cwd=tmp_path)
    assert done.returncode == 2
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_help_does_not_load_numba():
    done = cavity("align", "--help", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert "cavity.registry" in done.stderr
    assert "numba" not in done.stderr
