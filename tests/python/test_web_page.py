"""The pages that `--html` writes, in Chromium."""

import base64
import json
import os
import re
import shutil
import subprocess
import zlib

import numpy as np
import pytest
from conftest import CLI, ROOT, WINDOW, clustered, needs_window
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

pytestmark = needs_window
MARKUP = "<img src=x onerror=\"document.title='run'\"></script>%1&amp;"
# So early a stop loses some of this query's matches.
SEARCH = ["--data", "secret-rows.npy", "--queries", "queries.npy", "--data-metadata", "rows.jsonl",
          "--threshold", "1.4", "--query", "9", "--method", "inlj", "--convergence", "1"]
LESSON = {
    "title": MARKUP,
    "scene": {"queries": [[0, 0]], "data": [[1, 0], [0, 2], [3, 1]]},
    "steps": [
        {"show": {"method": "inlj", "threshold": 1.5}, "text": "It has {found} match. " + MARKUP},
        {
            "question": "And at twice the threshold?",
            "choices": [{"text": "The same", "when": "found == before.found"},
                        {"text": "More", "when": "found > before.found"}],
            "show": {"threshold": 3},
            "text": "It finds {found}.",
        },
    ],
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    place = tmp_path_factory.mktemp("pages")
    np.save(place / "secret-rows.npy", clustered(600))
    np.save(place / "queries.npy", clustered(20, seed=1))
    rows = [json.dumps({"name": f"{MARKUP} secret {row}", "label": f"secret {row % 3}"}) for row in range(600)]
    (place / "rows.jsonl").write_text("\n".join(rows))
    (place / "lesson.json").write_text(json.dumps(LESSON))
    return place


def run_window(folder, *flags):
    """Without a display, which a page does not need."""
    environment = {name: value for name, value in os.environ.items() if name != "DISPLAY"}
    environment |= {"XDG_CACHE_HOME": str(folder / "cache"), "XDG_CONFIG_HOME": str(folder / "config")}
    return subprocess.run([WINDOW, *flags], cwd=folder, env=environment, capture_output=True, text=True)


def written(folder, name, *flags):
    if not (folder / name).exists():
        done = run_window(folder, *flags, "--html", name)
        assert done.returncode == 0, done.stderr
    return folder / name


def recording_of(page):
    packed = re.search(r'id="recording"[^>]*>([^<]*)<', page.read_text())[1]
    return zlib.decompress(base64.b64decode(packed)).decode()


@pytest.fixture(scope="module")
def search(folder):
    return written(folder, "search.html", *SEARCH, "--html-methods", "exact", "--html-thresholds", "1.5")


class Browser:
    def __init__(self, driver):
        self.driver = driver

    def open(self, page, phone=False, place=""):
        width, height = (375, 720) if phone else (1366, 900)
        screen = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": phone}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        self.driver.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": phone})
        self.driver.get("about:blank")
        self.driver.get(page.as_uri() + place)
        self.wait(lambda: self.text("#failure") or self.all("#panes svg"))
        assert self.text("#failure") == ""

    def wait(self, condition):
        WebDriverWait(self.driver, 60, poll_frequency=0.05).until(lambda _: condition())

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def text(self, selector):
        return "\n".join(element.text for element in self.all(selector))

    def click(self, selector, text=""):
        next(element for element in self.all(selector) if element.text.startswith(text)).click()

    def press(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()

    def step(self):
        return int(re.search(r"([\d,]+) of", self.text("#position"))[1].replace(",", ""))

    def picture(self):
        return self.driver.execute_script("return document.getElementById('panes').innerHTML")

    def middle_of(self, selector):
        """Of each such element, in the viewport."""
        script = """return [...document.querySelectorAll(arguments[0])].map((element) => {
            const box = element.getBoundingClientRect();
            return {x: box.x + box.width / 2, y: box.y + box.height / 2}; })"""
        return self.driver.execute_script(script, selector)

    def touch(self, *path):
        for kind, points in [("touchStart", path[:1]), *(("touchMove", [at]) for at in path[1:]), ("touchEnd", [])]:
            self.driver.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": list(points)})

    def hover(self, place):
        self.driver.execute_cdp_cmd("Input.dispatchMouseEvent", {"type": "mouseMoved", **place})


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    assert program and driver, "./run test installs Chromium and its driver"
    options = webdriver.ChromeOptions()
    options.binary_location = program
    quiet = ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking",
             "disable-component-update", "disable-sync", f"user-data-dir={tmp_path_factory.mktemp('profile')}"]
    for flag in quiet + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument("--" + flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(service=Service(driver), options=options) as running:
        yield running


@pytest.fixture
def browser(chromium):
    yield Browser(chromium)
    # A script's error is logged, and so is whatever the page's policy kept it from loading.
    assert [entry for entry in chromium.get_log("browser") if entry["level"] == "SEVERE"] == []
    assert chromium.execute_script("return performance.getEntriesByType('resource').length") == 0


def traced(folder, *changes):
    done = subprocess.run([CLI, "trace", *SEARCH, *changes, "--no-cache"], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines() if '"event"' in line]


def test_keys_and_buttons_step_through_what_the_engine_did(browser, folder, search):
    browser.open(search)
    events = traced(folder)
    assert browser.step() == len(events) - 1
    distances = sum(event["event"] == "distance" for event in events)
    assert f"with {distances} distances" in browser.text("figcaption")
    at_end = browser.picture()
    browser.press(Keys.HOME, Keys.RIGHT, Keys.RIGHT)
    second = browser.picture(), browser.text("#sentence")
    assert browser.step() == 2 and second[0] != at_end and second[1]
    browser.click("#forward")
    assert browser.step() == 3 and browser.text("#sentence") != second[1]
    browser.click("#last")
    assert browser.picture() == at_end
    browser.press(Keys.HOME, Keys.RIGHT, Keys.RIGHT, Keys.RIGHT, Keys.LEFT)
    assert (browser.picture(), browser.text("#sentence")) == second


def test_it_plays_and_the_mouse_scrubs(browser, search):
    browser.open(search)
    last = browser.step()
    browser.press(Keys.HOME, " ")
    browser.wait(lambda: browser.step() > 1)
    for selector in ["#scrubber", "#chart svg"]:
        browser.click(selector)
        assert last * 0.35 < browser.step() < last * 0.65
        assert browser.all("#play")[0].get_attribute("aria-pressed") == "false"
        browser.press(Keys.HOME)


def test_the_switches_offer_each_view_and_each_recorded_run(browser, folder, search):
    browser.open(search)
    views = browser.text("#views button").splitlines()
    assert {"Search tree", "Map", "Query-centred"} <= set(views)
    pictures = set()
    for view in views:
        browser.click("#views button", view)
        pictures.add(browser.picture())
        assert browser.text("#legend")
    assert len(pictures) == len(views)
    browser.click("#views button", "Map")
    browser.click("#thresholds button", "1.5")
    assert browser.step() == len(traced(folder, "--threshold", "1.5")) - 1
    browser.click("#methods button", "Exact")
    assert browser.text("#misses-title") == "This query misses nothing"
    assert "threshold 1.5" in browser.text("#subject")


def test_each_miss_is_explained_as_on_the_command_line(browser, folder, search):
    done = subprocess.run([CLI, "explain", *SEARCH, "--no-cache"], cwd=folder, capture_output=True, text=True)
    misses = json.loads(done.stdout)["missed"]
    browser.open(search)
    assert len(browser.all("#misses details")) == len(misses) > 1
    last = browser.step()
    browser.all("#misses summary")[1].click()
    row = int(re.search(r"Row (\d+)", browser.text("details[open] summary"))[1])
    assert next(miss["explanation"] for miss in misses if miss["row"] == row) in browser.text("details[open]")
    browser.click("#views button", "Map")
    assert f"row {row}<" in browser.picture()
    browser.click("details[open] button")
    assert browser.step() < last


def test_hovering_shows_a_rows_text_as_text(browser, search):
    browser.open(search)
    browser.click("#views button", "Query-centred")
    tips = []
    for place in browser.middle_of("#panes path")[::4]:
        browser.hover(place)
        tips.append(browser.text("#tip"))
    assert any(MARKUP in tip and "True distance" in tip for tip in tips)
    assert browser.driver.title != "run" and not browser.all("img[src=x]")


def test_it_fits_a_phone_and_answers_a_finger(browser, search):
    browser.open(search, phone=True)
    assert browser.driver.execute_script("return document.documentElement.scrollWidth") <= 375
    # The picture is laid out for the phone, and not shrunk to it.
    assert browser.driver.execute_script("return document.querySelector('#panes svg').getScreenCTM().a") > 0.95
    browser.click("#views button", "Query-centred")
    browser.driver.execute_script("document.getElementById('screen').scrollIntoView()")
    browser.touch(browser.middle_of("#panes svg")[0])
    browser.wait(lambda: "Query 9" in browser.text("#tip"))
    last = browser.step()
    (track,) = browser.middle_of("#scrubber")
    browser.touch(*({"x": track["x"] + way, "y": track["y"]} for way in (0, -20, -40, -60)))
    browser.wait(lambda: browser.step() < last * 0.4)


def test_zooming_spreads_the_marks_and_keeps_their_size(browser, search):
    browser.open(search)
    browser.click("#views button", "Query-centred")
    before = browser.all("#panes text")[0].rect
    browser.press("+")
    after = browser.all("#panes text")[0].rect
    assert after["width"] == pytest.approx(before["width"], abs=1.5)
    assert (after["x"], after["y"]) != (before["x"], before["y"])


def test_one_switch_leaves_out_texts_and_keeps_the_search(folder, search):
    bare = written(folder, "bare.html", *SEARCH, "--html-anonymous", "--html-methods", "none",
                   "--html-thresholds", "none")
    assert "secret" in recording_of(search)
    assert "secret" not in recording_of(bare) + bare.read_text()
    (ours,), theirs = (json.loads(recording_of(page))["scenes"] for page in (bare, search))
    for part in ["steps", "outcomes", "missed"]:
        assert ours[part] == theirs[0][part]


def test_a_comparison_has_both_sides_on_one_timeline(browser, folder):
    browser.open(written(folder, "both.html", *SEARCH, "--workspace", "compare", "--html-thresholds", "none"))
    first, second = browser.text("figcaption").splitlines()
    assert first.startswith("A · INLJ") and second.startswith("B · ")
    at_end = [pane.get_attribute("innerHTML") for pane in browser.all("#panes svg")]
    browser.press(Keys.HOME)
    assert all(pane.get_attribute("innerHTML") not in at_end for pane in browser.all("#panes svg"))
    assert len(browser.text("#panes figure p").splitlines()) == 2


def test_a_brought_trace_is_named_as_one_and_opens_where_the_two_part(browser, folder):
    rows = [event["row"] for event in traced(folder) if event["event"] == "distance"]
    (folder / "visits.txt").write_text("\n".join(map(str, rows[:10] + rows[:10:-1])))
    browser.open(written(folder, "brought.html", *SEARCH, "--trace", "visits.txt", "--html-thresholds", "none"))
    assert "B · Brought trace" in browser.text("figcaption") and browser.text("#parting")
    assert "Line 11" in browser.text("#panes figure p")
    assert "B · " not in browser.text("#misses")


def test_a_lesson_asks_before_it_shows(browser, folder):
    page = written(folder, "lesson.html", "--lesson", "lesson.json")
    browser.open(page)
    assert browser.driver.title == browser.text("h1") == MARKUP
    assert browser.text("#lesson-text") == "It has 1 match. " + MARKUP
    before = browser.picture()
    browser.press(Keys.PAGE_DOWN)
    assert (browser.text("#question"), browser.text("#lesson-text")) == ("And at twice the threshold?", "")
    assert browser.picture() == before
    browser.click("#choices button", "The same")
    assert browser.text("#verdict") == "✗ Not this time. The run says: More."
    assert browser.text("#lesson-text") == "It finds 2." and browser.picture() != before
    browser.open(page, place="#1.2")
    browser.press("2")
    assert browser.text("#verdict") == "✓ Right: More."


def test_every_step_of_the_course_has_its_picture_and_its_text(browser, folder):
    page = written(folder, "course.html", "--course")
    lessons = json.loads(recording_of(page))["lessons"]
    assert len(lessons) == len(list((ROOT / "resources/lessons").glob("*.json")))
    browser.open(page)
    walk = """return arguments[0].map((asks) => {
        const next = document.getElementById('lesson-next');
        if (asks) next.click();
        const seen = [document.getElementById('lesson-text').textContent,
                      document.querySelectorAll('#panes svg g > *').length];
        next.click();
        return seen; })"""
    steps = [step for lesson in lessons for step in lesson["steps"]]
    seen = browser.driver.execute_script(walk, [step["question"] != "" for step in steps])
    assert [text for text, _ in seen] == [step["text"] for step in steps]
    assert min(marks for _, marks in seen) > 1


@pytest.mark.parametrize("flags, cause", [
    (["--html", "page.pdf"], "use .html"),
    (["--html", "page.html", "--html-methods", "psychic"], "there is no method 'psychic'"),
    (["--html", "page.html", "--html-thresholds", "wide"], "'wide' is no threshold"),
    (["--html", "missing/page.html"], "missing/page.html"),
])
def test_a_mistake_is_named_and_nothing_is_written(folder, flags, cause):
    done = run_window(folder, *SEARCH, *flags)
    assert done.returncode != 0 and cause in done.stderr
    assert not (folder / flags[1]).exists()
