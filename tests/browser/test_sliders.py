"""Real sliders in a real browser. Set PCBEMC_SCREENSHOTS to a folder to keep pictures of them."""

import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

import browsing
from pcbemc import catalog
from running import COMMAND, serving

pytestmark = pytest.mark.skipif(
    not (browsing.CHROMIUM or os.environ.get("PCBEMC_REQUIRE_BROWSER")),
    reason="no chromium on PATH, so the sliders were not tried in a browser",
)
ERRORS = "[data-mime-type$='jupyter.stderr'], [data-mime-type$='jupyter.error'], mjx-merror"
UNTIL_STILL = """async image => {
    for (let source; source != image.src; ) {
        source = image.src;
        await new Promise(resolve => setTimeout(resolve, 2000));
    }
}"""
PIXEL_HASH = """image => {
    const canvas = new OffscreenCanvas(300, 150).getContext("2d");
    canvas.drawImage(image, 0, 0, 300, 150);
    return canvas.getImageData(0, 0, 300, 150).data.reduce((hash, byte) => (31 * hash + byte) | 0);
}"""


@pytest.fixture(scope="module")
def page():
    with browsing.browser_page() as page:
        yield page


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with browsing.lab(tmp_path_factory.mktemp("lab")) as server:
        yield server


def keep_screenshot(page, name):
    if folder := os.environ.get("PCBEMC_SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{name}.png"))


def drag(page, explorer, steps):
    handle = explorer.locator(".noUi-handle").first
    handle.hover()
    track = explorer.locator(".noUi-base").first.bounding_box()
    page.mouse.down()
    page.mouse.move(track["x"] + 0.8 * track["width"], track["y"], steps=steps)
    page.mouse.up()


def assert_a_drag_changes_the_picture_and_reset_restores_it(page, explorer):
    image = explorer.locator("img")
    explorer.scroll_into_view_if_needed()
    page.wait_for_function("image => image.naturalWidth", arg=image.element_handle())
    first = image.evaluate(PIXEL_HASH)
    drag(page, explorer, steps=5)
    differs = f"([image, first]) => image.naturalWidth && ({PIXEL_HASH})(image) != first"
    page.wait_for_function(differs, arg=[image.element_handle(), first])
    image.evaluate(UNTIL_STILL)
    expect(explorer).not_to_contain_text("Not possible")
    explorer.get_by_role("button", name="Reset").click()
    page.wait_for_function(differs.replace("!=", "=="), arg=[image.element_handle(), first])


@pytest.mark.parametrize("name", catalog.notebooks())
def test_in_jupyterlab(page, server, name):
    explorers = browsing.run_all_cells(page, server, name)
    explorer = explorers.filter(has=page.locator(".noUi-handle")).last
    assert_a_drag_changes_the_picture_and_reset_restores_it(page, explorer)
    keep_screenshot(page, name)
    expect(page.locator(ERRORS)).to_have_count(0)
    expect(page.get_by_text("model not found")).to_have_count(0)
    browsing.shut_down_kernels(page, server)


def test_a_drag_builds_up_no_queue(page, server):
    """However many positions a drag passes, the one being drawn and the latest are all there is."""
    explorer = browsing.run_all_cells(page, server, "return_current").first
    explorer.scroll_into_view_if_needed()
    frames = explorer.evaluate(
        """async explorer => {
            let frames = 0;
            explorer.querySelector("img").addEventListener("load", () => frames++);
            const handle = explorer.querySelector(".noUi-handle");
            for (let step = 0; step < 40; step++)
                handle.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowLeft"}));
            for (let seen = -1; !frames || seen != frames; ) {
                seen = frames;
                await new Promise(resolve => setTimeout(resolve, 2000));
            }
            return frames;
        }"""
    )
    assert 1 <= frames <= 3
    browsing.shut_down_kernels(page, server)


def test_the_lab_wants_its_token(page, server):
    assert page.context.browser.new_context().request.get(f"{server[0]}/api/contents").status == 403


def test_in_voila(page, tmp_path):
    pytest.importorskip("voila")
    with serving([*COMMAND, "show", "return_current"], tmp_path) as (address, token):
        stranger = page.context.browser.new_context().request.get(address, max_redirects=0)
        assert stranger.status in (302, 403)
        page.goto(f"{address}/?token={token}")
        assert_a_drag_changes_the_picture_and_reset_restores_it(
            page, page.locator(browsing.EXPLORER).first
        )
        keep_screenshot(page, "voila")
        expect(page.locator("body")).to_contain_text("Where does the return current flow?")
        expect(page.locator("body")).not_to_contain_text("def plot_")
        expect(page.locator("mjx-container").first).to_be_attached()
        page.goto("about:blank")
