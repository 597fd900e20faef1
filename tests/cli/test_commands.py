import json
import shutil

import click
import pytest

from cavity.analyses.align.generators import NoisyCopy, noisy_copy
from cavity.registry import ANALYSES
from cavity_cli import main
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
        (["old/simulated-a.tsv"], "In old/simulated-a.tsv: Line 3 of"),
        (["simulated-b.tsv", "--time-limit", "-1"], "greater than 0"),
        (["simulated-b.tsv", "-o", "nowhere/out.tsv"], "Cannot write"),
        (["simulated-b.tsv", "-o", "simulated-a.tsv"], "one of the inputs"),
    ],
)
def test_bad_input_exits_with_2(files, tmp_path, arguments, message):
    (tmp_path / "bad.tsv").write_text("p\tq\t1\nq\tr\t1\nr\ts\toops\ns\tt\t1\n")
    (tmp_path / "old").mkdir()
    shutil.copy(tmp_path / "bad.tsv", tmp_path / "old/simulated-a.tsv")
    done = cavity("align", files["a"], *arguments, cwd=tmp_path)
    assert done.returncode == 2
    assert message in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("arguments", "loaded", "spared"),
    [
        (["--help"], "click", {"numpy", "pydantic"}),
        (["align", "--help"], "cavity.registry", {"numba", "scipy", "pyarrow"}),
        (["align", "simulated-a.tsv", "simulated-b.tsv"], "numba", {"httpx", "jinja2", "rich"}),
    ],
)
def test_a_command_loads_only_what_it_needs(files, tmp_path, arguments, loaded, spared):
    done = cavity(*arguments, env={"PYTHONPROFILEIMPORTTIME": "1"}, cwd=tmp_path, check=True)
    modules = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert loaded in modules
    assert not modules & {*spared, "sqlalchemy"}


def test_the_help_lists_every_command_by_its_own_summary():
    context = click.Context(main.cavity)
    assert {
        name: main.cavity.get_command(context, name).get_short_help_str(80)
        for name in (*ANALYSES, "inspect", "sweep")
    } == main.SUMMARIES


def test_a_server_that_cannot_be_used_is_explained(files):
    done = cavity("align", files["a"], files["b"], "--server", "lab", "--token", "secret")
    assert (done.returncode, "must start with http" in done.stderr) == (2, True)
