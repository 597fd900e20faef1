import io
import zipfile

from playwright.sync_api import expect

from cavity.formats.source import Source
from cavity.registry import ANALYSES
from tests.browser.steps import result_shown
from tests.engine.analyses.pair.support import records, simulate
from tests.stack import ok


def test_accessions_of_single_copy_species_reach_a_predictor(page, user):
    simulated, files, lines = simulate(pairs=80, paralogs=1), {}, []
    for slot, letter in zip("ab", "PQ", strict=True):
        text = ""
        for n, (name, row) in enumerate(records(simulated[slot])):
            text += f">UniRef100_{letter}{n:05}\t109\t0.9\n{row}\n"
            lines.append(f"{letter}{n:05}\tUniProtKB-ID\tX{n}_Y\n")
            lines.append(f"{letter}{n:05}\tNCBI_TaxID\t{90_000_000 + int(name.split('_')[1])}\n")
        files[slot] = Source(f"{slot}.a3m", text.encode())
    (kind,) = (slot.kind for slot in ANALYSES["pair"].slots if slot.name == "species_table")
    table = ok(user.upload(Source("idmapping.dat", "".join(lines).encode()), kind=kind))
    inputs = user.inputs(files) | {"species_table": table["id"]}
    body = {"kind": "pair", "inputs": inputs, "params": {"effort": "fast", "copies": "2,1"}}
    job = ok(user.post("/jobs", json=body))["id"]
    assert user.finished(job)["summary"]["pairs"] == 80
    page.goto(f"/jobs/{job}")
    result_shown(page)
    expect(page.get_by_text("Do the families coevolve? Yes.")).to_be_visible()
    ticks = page.get_by_role("img", name="Beliefs in one species").locator("g.xtick, g.ytick")
    assert sorted(text[0] for text in ticks.all_text_contents()) == ["P", "Q"]
    with zipfile.ZipFile(
        io.BytesIO(user.get(f"/jobs/{job}/downloads/colabfold.zip").content)
    ) as files:
        assert files.read("complex.a3m").startswith(b"#50,50\t2,1\n")
