import re

from playwright.sync_api import expect

from tests.browser.steps import press, result_shown


def test_a_drawn_pattern_opens_its_copies(page, accessible):
    page.goto("/")
    press(page.get_by_role("region", name="Find all motifs"), "Run an example")
    result_shown(page)
    expect(page.locator(".finding")).to_contain_text("by chance: feed-forward loop")
    expect(page.get_by_text(re.compile("count motif3:38 as induced"))).to_be_visible()
    tile = page.get_by_role("img", name="Patterns.").locator(".textpoint", has_text="fan-out")
    tile.scroll_into_view_if_needed()
    tile.click(force=True)
    expect(page.get_by_text(re.compile("count motif3:6 as induced"))).to_be_visible()
    expect(page.locator("tr[aria-current]")).to_contain_text("fan-out")
    accessible(page)
