"""The dashboard card in Chromium. Pixels are read from its canvas, as an eye would find them."""

from typing import NamedTuple

from tests.support.waiting import until

PLAIN = {"part": "OSTWMN8132A", "supply_ma": 5000}  # its wire order is RGB
OFF, RED, GREEN, BLUE = (0, 0, 0), (255, 0, 0), (0, 255, 0), (0, 0, 255)
UNLIT = (30, 33, 41)
MARKUP = "<img src=x onerror=alert(1)>"
PHONE = {"viewport": {"width": 390, "height": 560}, "is_mobile": True, "has_touch": True}

FIND_LEDS = """canvas => {
    const { width, height } = canvas, box = canvas.getBoundingClientRect();
    if (!width || !height) return [];
    const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
    const at = (x, y) => [...data.slice(4 * (y * width + x), 4 * (y * width + x + 1))];
    const solid = (x, y) => data[4 * (y * width + x) + 3] === 255;
    const middles = (size, test) => {
        const found = [];
        for (let i = 0, from; i <= size; i++) {
            if (i < size && test(i)) from ??= i;
            else if (from !== undefined) found.push((from + i) >> 1), (from = undefined);
        }
        return found;
    };
    const across = y => middles(width, x => solid(x, y));
    return middles(height, y => across(y).length).flatMap(y => across(y).map(x => [
        box.x + x * box.width / width, box.y + y * box.height / height, at(x, y).slice(0, 3),
    ]));
}"""


class Led(NamedTuple):
    x: float
    y: float
    color: list


class Card:
    def __init__(self, page, number=0):
        self.page = page
        self.root = page.locator("stripwise-card").nth(number)

    def leds(self):
        return [Led(*led) for led in self.root.locator("canvas.leds").evaluate(FIND_LEDS)]

    def colors(self):
        return [tuple(led.color) for led in self.leds()]

    def shows(self, pixels):
        until(self.colors, [UNLIT if pixel == OFF else pixel for pixel in pixels])

    def button(self, name, **options):
        return self.root.get_by_role("button", name=name, **options)

    def field(self, name):
        return self.root.get_by_label(name, exact=True)

    def tab(self, name):
        return self.root.get_by_role("tab", name=name)

    def handle(self, name):
        return self.root.get_by_role("slider", name=name)

    def route(self, handle, to_pixel):
        """Return where to press a handle, and where to let go for it to be at a pixel."""
        box, leds = self.handle(handle).bounding_box(), self.leds()
        now, then = leds[int(self.handle(handle).get_attribute("aria-valuenow"))], leds[to_pixel]
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        return (x, y), (x + then.x - now.x, y + then.y - now.y)

    def drag(self, handle, to_pixel, *, release=True):
        press, let_go = self.route(handle, to_pixel)
        self.page.mouse.move(*press)
        self.page.mouse.down()
        self.page.mouse.move(*let_go, steps=3)
        if release:
            self.page.mouse.up()


def swipe(page, start, end):
    touch = page.context.new_cdp_session(page)
    for step in range(6):
        x, y = (a + (b - a) * step / 5 for a, b in zip(start, end, strict=True))
        kind = "touchMove" if step else "touchStart"
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def open_cards(home, page, *entities):
    cards = [{"type": "custom:stripwise-card", "entity": entity} for entity in entities]
    view = {"type": "sections", "sections": [{"type": "grid", "cards": cards}]}
    page.goto(home.add_dashboard("test-cards", "Cards", {"views": [view]}))
    return [Card(page, number) for number in range(len(entities))]


def turn_on(home, entity_id, color, brightness=255):
    home.api.call("light.turn_on", entity_id, rgb_color=color, brightness=brightness, transition=0)


def sends(recording, pixels):
    until(recording.last, bytes(byte for pixel in pixels for byte in pixel))


def layout(*runs):
    """`layout(RED, 2, OFF, 1)` is two red pixels and a dark one."""
    return [color for color, count in zip(runs[::2], runs[1::2], strict=True) for _ in range(count)]
