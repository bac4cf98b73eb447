"""Working Home Assistant's dialogs as a user does."""

import re

from playwright.sync_api import expect

from tests.e2e.browser import screenshot
from tests.support.waiting import until

INTEGRATION_PAGE = "/config/integrations/integration/stripwise"


class Flow:
    """The dialog of a config, options or subentry flow.

    Steps and fields are found by their keys, so that rewording a form breaks no test.
    """

    def __init__(self, page):
        self.page = page
        self.dialog = page.locator("dialog-data-entry-flow")
        self.alert = self.dialog.locator("ha-alert")

    def at(self, step_id, picture=None):
        """Wait for a form or menu, and perhaps take its picture."""
        step = self.dialog.locator("step-flow-form, step-flow-menu")
        expect(step).to_have_js_property("step.step_id", step_id)
        if picture:
            self.picture(picture)
        return self

    def picture(self, name):
        self.dialog.get_by_role("dialog").wait_for()
        self.page.wait_for_timeout(300)  # fields and Markdown load by themselves
        screenshot(self.dialog.get_by_role("dialog"), name)

    def field(self, key):
        fields = self.dialog.locator("ha-selector")

        def keys():
            return fields.evaluate_all("all => all.map(each => each.name)")

        until(lambda: key in keys())
        return fields.nth(keys().index(key))

    def box(self, key):
        return self.field(key).locator("input")

    def fill(self, **values):
        for key, value in values.items():
            self.box(key).fill(str(value))
        return self

    def choose(self, key, start_of_label):
        self.field(key).click()
        self.dialog.get_by_role("menuitem", name=start_of_label).click()
        return self

    def switch(self, key):
        self.field(key).locator("ha-switch").click()
        return self

    def tick(self, start_of_label):
        self.dialog.get_by_role("radio", name=re.compile(f"^{start_of_label}")).click()
        return self

    def press(self, label):
        self.dialog.get_by_role("button", name=label).click()
        return self

    def submit(self):
        return self.press(re.compile("^(Next|Submit)$"))

    def finish(self):
        self.press(re.compile("finish", re.IGNORECASE))
        expect(self.dialog.get_by_role("dialog")).to_be_hidden()


def start_adding_a_strip(page):
    page.goto("/config/integrations/dashboard")
    page.get_by_role("button", name="Add integration").click()
    picker = page.locator("dialog-add-integration")
    picker.get_by_role("textbox").fill("Stripwise")
    picker.get_by_role("button", name="Stripwise", exact=True).click()
    return Flow(page).at("user")


def add_segment(page, picture, **values):
    """Add a segment to the only entry that there is."""
    page.goto(INTEGRATION_PAGE)
    page.get_by_role("button", name="Add segment").click()
    flow = Flow(page).at("segment").fill(**values)
    flow.picture(picture)
    flow.submit().finish()


def open_light(page, name):
    """Go from the integration's page to a device, and open its light's more-info dialog."""
    page.get_by_role("button", name=re.compile(f"^{name} ")).click()
    page.locator("hui-toggle-entity-row state-badge").click()
    return page.locator("ha-more-info-dialog")


def set_color(more_info, color):
    more_info.get_by_role("button", name="Colour", exact=True).click()
    more_info.locator("input[type=color]").fill(color)
