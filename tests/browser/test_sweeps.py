import json
import re

from playwright.sync_api import expect

from cavity.analyses.pair.generators import Families, families
from cavity.registry import ANALYSES
from tests.browser.steps import (
    give_all,
    press,
    run_copied_code,
)
from tests.stack import ok


def test_a_sweep(page, user, accessible, tmp_path):
    page.goto("/sweeps")
    accessible(page)
    page.get_by_role("link", name="Design a sweep").click()
    page.get_by_role("combobox", name="Inputs").select_option("noisy_copy")
    page.get_by_label("Along the x axis").select_option("nodes")
    page.get_by_label("Values of nodes").fill("20, 30")
    page.get_by_label("Repeats").fill("2")
    accessible(page)
    printed = run_copied_code(page, user, tmp_path)
    copied = user.get(f"/sweeps/{json.loads(printed['curl'])['id']}/result.tsv").text
    means = [re.findall("conserved_edges.*", text) for text in (copied, printed["Python"])]
    assert means[0] == means[1] == re.findall("conserved_edges.*", printed["Command line"]) != []
    press(page, "Run 4 jobs")
    expect(page.get_by_text("Jobs: 4 succeeded")).to_be_visible()
    expect(page.locator(".errorbar").first).to_be_attached()
    accessible(page)


def test_the_pairing_table_runs_on_uploaded_families(page, user):
    files = families(Families(pairs=60, columns=20))
    page.goto("/sweeps")
    page.get_by_role("link", name="Use my files").click()
    give_all(page, ANALYSES["pair"], files)
    page.get_by_label("Values of known pairs").fill("0, 30")
    page.get_by_label("Repeats").fill("1")
    press(page, "Run 8 jobs")
    expect(page.get_by_text("Jobs: 8 succeeded")).to_be_visible()
    jobs = ok(user.get("/jobs", params={"sweep": page.url.rpartition("/")[2]}))
    runs = {(job["params"]["method"], job["summary"]["known"]) for job in jobs}
    assert runs == {(method, known) for method in ("paper", "combined") for known in (0, 30)}
