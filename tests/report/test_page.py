"""report.html in headless Chromium."""

import os
import shutil

import pytest
from selenium import webdriver

from labs.report import write_outputs
from tests.report.examples import AWKWARD, mixed_results

pytestmark = pytest.mark.slow

QUIET = (
    "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
)


@pytest.fixture(scope="module")
def browser():
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (chromium and driver):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs chromium and chromedriver on PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    for flag in [*QUIET.split(), "disable-sync", *(["no-sandbox"] if os.geteuid() == 0 else [])]:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as started:
        yield started


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    write_outputs(mixed_results(), folder)
    return folder / "report.html"


@pytest.fixture
def page(browser, report):
    resize(browser, 1280)
    browser.get(report.as_uri())
    yield browser
    assert browser.get_log("browser") == []


def resize(browser, width):
    metrics = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)


def select(page, selector):
    return page.find_elements("css selector", selector)


def lengths(page):
    return [int(cell.text) for cell in select(page, "tbody td:nth-child(2)") if cell.is_displayed()]


def sort(page, heading):
    page.find_element("xpath", f"//th/button[text()='{heading}']").click()
    return lengths(page)


def test_numbers_sort_as_numbers_and_empty_cells_go_last(page):
    assert sort(page, "N") == [9, 12, 14, 75, 101, 121]
    assert sort(page, "N") == [121, 101, 75, 14, 12, 9]
    assert sort(page, "energy") == [9, 14, 75, 12, 121, 101]
    assert sort(page, "energy") == [121, 12, 75, 14, 9, 101]
    by_engine = sort(page, "engine")
    assert (by_engine[0], by_engine[-1]) == (14, 9)


def test_one_kind_can_be_shown(page):
    select(page, "input[value=skew]")[0].click()
    assert lengths(page) == [75, 101, 121]


def test_a_row_that_differs_stands_out(page):
    assert "ordinary 12" in select(page, "[role=alert]")[0].text
    colours = [row.value_of_css_property("background-color") for row in select(page, "tbody tr")]
    assert [colours.count(colour) for colour in colours] == [5, 1, 5, 5, 5, 5]


def test_a_length_leads_to_each_of_its_classes(page):
    page.find_element("link text", "14").click()
    select(page, "article:target summary")[0].click()
    for drawing in ("sidelobes", "spectrum"):
        assert sum(svg.is_displayed() for svg in select(page, f"article:target .{drawing}")) == 9


def test_text_from_a_certificate_stays_text(page):
    assert page.execute_script("return window.ran") is None
    for place in ("#provenance", "#ordinary-9"):
        assert AWKWARD.replace("\n", " ") in select(page, place)[0].text


@pytest.mark.parametrize("width", [1280, 340])
def test_the_page_fits_and_needs_no_other_file(page, width):
    resize(page, width)
    page.refresh()
    assert page.execute_script("return document.documentElement.scrollWidth") <= width
    assert page.execute_script("return performance.getEntriesByType('resource').length") == 0
    shapes = page.execute_script("return [...document.images].map(i => i.naturalWidth / i.naturalHeight)")
    assert [shape > 1 for shape in shapes] == [width > 640] * 2
    assert all(shapes)


def test_a_row_that_two_methods_proved_shows_each_with_its_own_cost(page):
    cells = page.find_elements("xpath", "//tr[td/a[@href='#ordinary-14']]/td")
    assert [cell.text for cell in cells[-3:]] == ["fold\nsplit", "234\n1,000", "250 ms\n1.2 s"]
    assert "1 proved by two methods" in " ".join(page.find_element("class name", "totals").text.split())
