from playwright.sync_api import expect


def test_the_api_page_makes_a_call_as_the_user(page, user):
    page.goto("/api/docs")
    page.get_by_text("Current User").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text(user.name)
