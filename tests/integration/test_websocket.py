"""The card's backend, through a real WebSocket."""

import re
from datetime import timedelta

from homeassistant.components import frontend
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from firmware_bridge.core.protocol.topics import WATCH_S
from tests.integration import cards
from tests.integration.cards import two_segments
from tests.integration.home import BLUE, GREEN, OFF, RED
from tests.support.waiting import async_until

connect = cards.connect


async def test_a_segments_light_gives_its_whole_strip_live(home, connect):
    await two_segments(home)
    card = await connect()
    await card.subscribe("light.right")
    (layout,) = card.layouts
    assert layout["status"] == "ready"
    strip = {"entity_id": "light.desk", "name": "Desk", "pixels": 6, "channels": 3}
    assert card.strip.items() >= (strip | {"supply_ma": 5000, "fixed": False}).items()
    keys = ("id", "entity_id", "name", "start", "length")
    assert [[each[key] for key in keys] for each in card.strip["segments"]] == [
        ["left", "light.left", "Left", 0, 2],
        ["right", "light.right", "Right", 4, 2],
    ]
    await card.shows(RED, RED, OFF, OFF, BLUE, BLUE)
    await home.turn_on("light.left", rgb_color=GREEN)
    await card.shows(GREEN, GREEN, OFF, OFF, BLUE, BLUE)
    assert len(card.layouts) == 1


async def test_frames_are_in_rgbw_order_without_skipped_pixels(home, connect):
    await home.start(part="SK6812-RGBW", pixels=3, skip=1)
    card = await connect()
    await card.subscribe()
    await home.turn_on(rgbw_color=(255, 2, 3, 4))
    await card.shows((255, 2, 3, 4), (255, 2, 3, 4))
    assert (card.strip["pixels"], card.strip["channels"]) == (2, 4)


async def test_frames_tell_of_the_current_and_its_limit(home, connect):
    await home.start(supply_ma=200)
    card = await connect()
    await card.subscribe()
    await home.turn_on(rgb_color=(255, 255, 255))
    await card.until(lambda: card.frames and card.frames[-1]["limited"])
    assert 150 < card.frames[-1]["current_ma"] <= 200


async def test_a_second_card_gets_a_still_picture_at_once(home, connect):
    await home.start()
    await home.turn_on(rgb_color=RED)
    for card in (await connect(), await connect()):
        await card.subscribe()
        await card.shows(*[RED] * 6)


async def test_frames_stop_with_the_subscription(home, connect):
    await home.start()
    card, witness = await connect(), await connect()
    subscription = (await card.subscribe())["id"]
    await card.shows(*[OFF] * 6)
    await card.ask("unsubscribe_events", subscription=subscription)
    await witness.subscribe()
    card.frames.clear()
    await home.turn_on(rgb_color=RED)
    await witness.shows(*[RED] * 6)
    await card.catch_up()
    assert card.frames == []


async def test_a_bridge_publishes_no_frames_unless_watched(bridged, connect):
    await bridged.start()
    card = await connect()
    await card.subscribe(frames=False)
    await bridged.turn_on(effect="Rainbow")
    await async_until(lambda: len(bridged.recording.frames) > 20)
    assert card.strip["pixels"] == 6
    assert await bridged.heard("desk/frame") == await bridged.heard("desk/watch") == []

    await card.subscribe()
    await card.until(lambda: len(card.frames) > 3)
    assert await bridged.heard("desk/frame")


async def test_a_bridge_is_asked_for_frames_only_until_the_connection_closes(bridged, connect):
    async def requests_after_a_lease():
        async_fire_time_changed(bridged.hass, dt_util.utcnow() + timedelta(seconds=WATCH_S * 0.9))
        await bridged.hass.async_block_till_done(wait_background_tasks=False)
        marks = len(bridged.mqtt.all("mark"))
        await bridged.call("mqtt.publish", topic="mark", payload="1")  # behind any request
        await async_until(lambda: len(bridged.mqtt.all("mark")) > marks)
        return len(await bridged.heard("desk/watch"))

    await bridged.start()
    card = await connect()
    await card.subscribe()
    await card.shows(*[OFF] * 6)
    assert await requests_after_a_lease() == 2
    await card.client.close()
    await async_until(lambda: not bridged.entry.runtime_data.is_watched("desk"))
    assert await requests_after_a_lease() == 2


async def test_it_carries_on_after_the_engine_restarts(home, connect):
    await home.start()
    card = await connect()
    await card.subscribe()
    await home.restart_engine(pixels=3)
    await home.turn_on(rgb_color=GREEN)
    await card.shows(*[GREEN] * 3)
    await card.becomes("ready")
    assert "unavailable" in [layout["status"] for layout in card.layouts]
    assert card.strip["pixels"] == 3


async def test_it_waits_for_an_entry_that_is_not_loaded(home, connect):
    await two_segments(home)
    await home.hass.config_entries.async_unload(home.entry.entry_id)
    card = await connect()
    await card.subscribe("light.left")
    assert card.layouts == [{"status": "unavailable"}]
    assert (await card.resize("light.left", 0, 3))["error"]["code"] == "not_found"

    await home.hass.config_entries.async_setup(home.entry.entry_id)
    await card.becomes("ready")
    await card.shows(RED, RED, OFF, OFF, BLUE, BLUE)


async def test_a_renamed_light_is_found_by_its_former_ids(home, connect):
    await two_segments(home)
    card, registry = await connect(), er.async_get(home.hass)
    await card.subscribe()
    for old, new in (("desk", "table"), ("table", "bench"), ("left", "port")):
        registry.async_update_entity(f"light.{old}", new_entity_id=f"light.{new}")
        await home.ready(f"light.{new}")
    await home.hass.config_entries.async_reload(home.entry.entry_id)
    await home.ready("light.port")
    await home.turn_on("light.port", rgb_color=GREEN)

    later = await connect()
    await later.subscribe("light.desk")
    for each in (card, later):
        await each.shows(GREEN, GREEN, OFF, OFF, BLUE, BLUE)
        assert each.strip["entity_id"] == "light.bench"
        assert each.strip["segments"][0]["entity_id"] == "light.port"
        assert "unknown" not in [layout["status"] for layout in each.layouts]


async def test_a_former_id_gives_way_to_the_light_that_has_it_now(local, connect):
    await two_segments(local)
    registry = er.async_get(local.hass)
    for old, new in (("left", "port"), ("right", "left")):
        registry.async_update_entity(f"light.{old}", new_entity_id=f"light.{new}")
        await local.ready(f"light.{new}")
    card = await connect()
    assert (await card.resize("light.left", 3, 3))["success"]
    await local.shows(RED, RED, OFF, BLUE, BLUE, BLUE)


async def test_an_unknown_light_is_shown_once_it_exists(home, connect):
    await home.start()
    card = await connect()
    await card.subscribe("light.left")
    assert card.layouts == [{"status": "unknown"}]
    await home.add_segment("Left", 0, 2)
    await card.becomes("ready")
    await home.delete_segment("Left")
    await card.becomes("unknown")


async def test_other_entities_are_unknown(local, connect):
    await local.start()
    other = er.async_get(local.hass).async_get_or_create("light", "hue", "1")
    for entity_id in (other.entity_id, "button.desk_identify"):
        card = await connect()
        await card.subscribe(entity_id)
        assert card.layouts == [{"status": "unknown"}]


async def test_a_resize_reaches_the_wire_the_card_and_the_subentry(home, connect):
    await two_segments(home)
    card = await connect()
    await card.subscribe()
    assert (await card.resize("light.left", 1, 3))["success"]
    assert card.spans == [(1, 3), (4, 2)]
    await home.shows(OFF, RED, RED, RED, BLUE, BLUE)
    await card.shows(OFF, RED, RED, RED, BLUE, BLUE)
    assert home.subentry("Left").data["length"] == 3


async def test_a_refused_resize_says_why_and_changes_nothing(home, connect):
    await two_segments(home)
    card = await connect()
    await card.subscribe()
    for request, reason in {
        ("light.left", 0, 5): "overlap",
        ("light.right", 4, 3): "the strip's last pixel is 5",
        ("light.left", 0, 0): "has no pixels",
        ("light.left", -1, 2): "start",
        ("light.desk", 0, 3): "light.desk is not a segment",
        ("light.gone", 2, 1): "light.gone is not a segment",
    }.items():
        assert reason in (await card.resize(*request))["error"]["message"]
    assert len(card.layouts) == 1
    await home.shows(RED, RED, OFF, OFF, BLUE, BLUE)


async def test_a_segment_that_no_longer_fits_is_left_out(home, connect):
    await two_segments(home)
    await home.restart_engine(pixels=5)
    card = await connect()
    await card.subscribe()
    assert card.spans == [(0, 2)]


async def test_fixed_segments_and_an_absent_bridge_refuse_a_resize(bridged, connect):
    await bridged.start(segments={"left": {"start": 0, "length": 2}})
    await bridged.ready("light.left")
    card = await connect()
    await card.subscribe()
    assert card.strip["fixed"]
    assert "bridge's file" in (await card.resize("light.left", 0, 3))["error"]["message"]

    await bridged.stop_bridge()
    await card.becomes("unavailable")
    assert "cannot be reached" in (await card.resize("light.left", 0, 3))["error"]["message"]
    assert card.spans == [(0, 2)]


async def test_others_than_admins_may_watch_but_not_resize(
    home, connect, hass_read_only_access_token, caplog
):
    await two_segments(home)
    card = await connect(hass_read_only_access_token)
    await card.subscribe()
    assert (await card.resize("light.left", 0, 3))["error"]["code"] == "unauthorized"
    await card.shows(RED, RED, OFF, OFF, BLUE, BLUE)
    assert card.spans == [(0, 2), (4, 2)]
    caplog.clear()  # Home Assistant logs each refusal as an error


async def test_watching_needs_permission_to_read_the_strips_light(
    local, connect, hass_read_only_user, hass_read_only_access_token, caplog
):
    def allow(*entity_ids):
        policy = {"entities": {"entity_ids": dict.fromkeys(entity_ids, True)}}
        hass_read_only_user.mock_policy(policy)

    await two_segments(local)
    card = await connect(hass_read_only_access_token)
    allow("light.left")
    for entity_id in ("light.desk", "light.left", "light.gone"):
        assert (await card.subscribe(entity_id))["error"]["code"] == "unauthorized"
    assert card.layouts == card.frames == []

    allow("light.left", "light.desk")
    await card.subscribe("light.left")
    assert [each["entity_id"] for each in card.strip["segments"]] == ["light.left", None]
    caplog.clear()


async def test_the_card_is_served_by_version_and_needs_no_frontend(local, hass_client_no_auth):
    hass = local.hass
    await local.start()
    assert "frontend" not in hass.config.components

    assert await async_setup_component(hass, "frontend", {})
    await hass.async_block_till_done()
    (url,) = hass.data[frontend.DATA_EXTRA_MODULE_URL].urls
    assert re.fullmatch(r"/stripwise/card/[0-9a-f]{12}/index\.js", url)

    client = await hass_client_no_auth()
    current, old = await client.get(url), await client.get("/stripwise/card/old/index.js")
    assert "stripwise-card" in await current.text() == await old.text()
    assert current.content_type == "text/javascript"
    assert "immutable" in current.headers["Cache-Control"]
    assert old.headers["Cache-Control"] == "no-store"
    assert (await client.get(url.replace("index.js", "play/panel.js"))).status == 200
    assert (await client.get(url.replace("index.js", "feed.py"))).status == 404
