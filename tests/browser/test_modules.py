import csv
import io
import json
import re

from playwright.sync_api import expect

from cavity.analyses.many.generators import Family, family
from cavity.formats.source import Source
from cavity.registry import ANALYSES
from tests.browser.steps import downloaded, fill_form, press, result_shown
from tests.samples import string

DOWNLOADS = {
    "": "physical.links.v12.0.txt",
    "sequences_": "sequences.v12.0.fa",
    "names_": "info.v12.0.txt",
    "annotations_": "enrichment.terms.v12.0.txt",
}


def from_string():
    names = {
        f"{slot}{side}": f"{taxon}.protein.{name}.gz"
        for slot, name in DOWNLOADS.items()
        for side, taxon in (("a", 4932), ("b", 9606))
    }
    return {slot: Source(name, string.files()[name]) for slot, name in names.items()}


def test_from_strings_downloads_to_a_conserved_complex(page, accessible):
    fill_form(page, ANALYSES["align"], from_string())
    expect(page.locator("[data-slot=sequences_b]")).to_contain_text("covers 1")
    press(page, "Run")
    result_shown(page)
    expect(page.locator(".finding")).to_contain_text("conserved beyond chance, led by")
    text = downloaded(page, page.get_by_role("link", name="Modules (TSV)")).decode()
    rows = list(csv.DictReader(io.StringIO(text), delimiter="\t"))
    members = [row for row in rows if row["module"] == "3"]
    chosen, opened = members[0], page.get_by_role("region", name="Opened module")
    assert chosen["name"].endswith(" complex")

    page.get_by_label("Search the modules").fill(chosen["b"])
    listed = page.get_by_role("list", name="Modules").get_by_role("button")
    expect(listed).to_have_count(1)
    listed.click()
    expect(opened.get_by_role("heading").first).to_have_text(f"Module 3: {chosen['name']}")
    for side, which in (("a", "First"), ("b", "Second")):
        labels = opened.get_by_role("img", name=f"{which} network").locator(".textpoint")
        expect(labels).to_have_text([row[f"gene_{side}"] for row in members])
    expect(opened.get_by_role("region", name="Enriched terms")).to_contain_text(chosen["name"])
    accessible(page)

    opened.locator(".scatterlayer .point").first.click(force=True)
    current = page.locator("tr[aria-current]")
    expect(current).to_contain_text(f"{chosen['gene_a']} {chosen['a']}")
    page.get_by_role("button", name=re.compile("^Largest common piece")).click()
    expect(opened.get_by_role("heading").first).to_have_text("The largest common piece")
    press(current, "Open module 3")
    expect(opened.get_by_role("heading").first).to_contain_text("Module 3")

    aspects = json.loads(downloaded(page, page.get_by_role("link", name="CX2")))
    (nodes,) = (part["nodes"] for part in aspects if "nodes" in part)
    assert sum(node["v"].get("module") == 3 for node in nodes) == len(members)
    press(page, "Dark theme")
    page.set_viewport_size({"width": 375, "height": 700})
    page.wait_for_function("() => document.documentElement.scrollWidth <= 375")
    accessible(page)


def test_the_overview_can_be_zoomed_and_dragged_and_leads_to_the_table(page, user):
    cliques = [(f"P0{c}00{i}", f"P0{c}00{j}") for c in range(3) for i in range(4) for j in range(i)]
    network = Source("n.tsv", "".join(f"{u}\t{v}\n" for u, v in cliques).encode())
    names = sorted({name for edge in cliques for name in edge})
    hits = Source("hits.tsv", "".join(f"{x}\t{x}\t90\n" for x in names).encode())
    truth = Source("truth.tsv", b"P00000\tP00000\nP01000\tP01001\n")
    files = {"a": network, "b": network, "similarity": hits, "truth": truth}
    page.goto(f"/jobs/{user.finished(user.submit(files))['id']}")
    result_shown(page)
    overview = page.get_by_role("img", name="Overview.")
    overview.scroll_into_view_if_needed()

    def place(name):
        """Cytoscape draws on a canvas, and keeps its graph on the element."""
        script = "(e, name) => e._cyreg.cy.nodes(`[row = '${name}']`).renderedPosition()"
        point, box = overview.evaluate(script, name), overview.bounding_box()
        return box["x"] + point["x"], box["y"] + point["y"]

    width = abs(place("P00000")[0] - place("P01000")[0]) + abs(
        place("P00000")[1] - place("P01000")[1]
    )
    press(page, "Zoom out")
    (x, y), (u, v) = place("P00000"), place("P01000")
    assert abs(x - u) + abs(y - v) < 0.7 * width
    page.mouse.move(u, v)
    page.mouse.down()
    page.mouse.move(u + 40, v + 30, steps=3)
    page.mouse.up()
    assert abs(place("P01000")[0] - u - 40) < 2
    page.mouse.click(*place("P01000"))
    current = page.locator("tr[aria-current]")
    expect(current).to_contain_text("wrong")
    link = current.get_by_role("link", name="P01000 in UniProt").first
    expect(link).to_have_attribute("href", "https://www.uniprot.org/uniprotkb/P01000")
    expect(page.get_by_role("region", name="Members")).to_contain_text("P01003")


def test_many_networks_open_side_by_side(page, user):
    job = user.finished(user.submit(family(Family(networks=3, nodes=60)), kind="align-many"))
    page.goto(f"/jobs/{job['id']}")
    result_shown(page)
    expect(page.get_by_role("list", name="Modules")).to_contain_text("In all:")
    row = page.get_by_role("region", name="Result table").locator("tbody tr").first
    group, *members = row.locator("td").all_inner_texts()[:4]
    row.get_by_role("button", name="Open module").click()
    opened = page.get_by_role("region", name="Opened module")
    for slot, member in zip("abc", members, strict=True):
        drawing = opened.get_by_role("img", name=f"Network {slot}")
        expect(drawing.get_by_text(member.split()[0], exact=True)).to_be_visible()
    expect(page.get_by_text(f"Group {group} and the groups nearest")).to_be_visible()
