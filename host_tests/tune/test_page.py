"""The tuning page in a real browser, in front of a mock board's emulated pins."""

import json
import shutil

import pytest

from rig import SMALL
from tuning import registers_on_the_pins, serving, tuning

api = pytest.importorskip("playwright.sync_api", reason="needs playwright")
CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
PROFILE = SMALL | {"name": "<img src=x onerror=alert(1)>"}
expect = api.expect


@pytest.fixture
def page():
    if not CHROMIUM:
        pytest.skip("needs Chromium on the path")
    expect.set_options(timeout=30_000)
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        yield browser.new_page(viewport={"width": 360, "height": 700})
        browser.close()


def test_move_a_slider_see_it_on_the_pins_save_and_reopen(page, tmp_path):
    requests, faults = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: faults.append(error))
    slider = page.get_by_role("slider", name="deghost_level", exact=True)

    with tuning(tmp_path, PROFILE) as (mock, tuner):
        with serving(tuner) as address:
            page.goto(address)
            expect(page.locator("h1")).to_contain_text(PROFILE["name"])
            assert page.locator("img").count() == 0
            assert page.evaluate("document.documentElement.scrollWidth") <= 360

            page.get_by_label("What do you see?").select_option("Ghosts above or below")
            expect(page.get_by_label("Test pattern")).to_have_value("diagonal")
            expect(page.locator(".control:visible")).to_have_count(4)

            # A drag from 11 to 30, faster than the board answers.
            slider.evaluate(
                "s => { for (let n = 12; n <= 30; n++) { s.value = n;"
                " s.dispatchEvent(new Event('input')); } }"
            )
            expect(page.locator("#differences td")).to_have_text(["deghost_level", "11", "30"])
            assert sum(url.endswith("/change") for url in requests) == 2
            page.get_by_role("button", name="Undo").click()
            expect(slider).to_have_value("11")

            slider.press("ArrowRight")
            expect(page.locator("#lines")).to_have_text("display.configure(registers={0x0B: 0x8C})")
            page.get_by_label("row_lead_clocks").fill("1")
            page.keyboard.press("Tab")
            expect(page.locator("#refusal")).to_contain_text("row_lead_clocks=1: must be")
            expect(page.get_by_label("row_lead_clocks")).to_have_value("")

            assert json.loads(mock.files()["lampcard.json"]) == PROFILE
            page.get_by_role("button", name="Save to the board").press("Enter")
            expect(page.locator("#unchanged")).to_have_text("As saved on the board.")
        assert registers_on_the_pins(mock.board, SMALL)[0x0B] == [0x8C] * 3
        expect(page.locator("#away")).to_contain_text("has ended")
    assert mock.board.chip.pio_running()

    with (
        tuning(tmp_path, json.loads(mock.files()["lampcard.json"])) as (_, tuner),
        serving(tuner) as address,
    ):
        page.goto(address)
        expect(slider).to_have_value("12")
    assert not faults and all(url.startswith("http://127.0.0.1:") for url in requests)
