"""A reader who knows the rules and the thresholds tries to solve for the small counts.

Each world of counts is a condition of its own, and one night tells of them all. Worlds that are told alike are all
that the reader cannot tell apart. If they agree on a small count, it has been worked out.
"""

import email
import email.policy
import re
from collections import defaultdict
from dataclasses import replace
from itertools import product

import pandas as pd
import pytest

from surveillance.bulletin import chart, draft_editions
from surveillance.bulletin.masking import Mask
from tests.records import monday, weekly

pytestmark = pytest.mark.slow

WIDTH = 3
# Each holds every world that has the same bands as one of its own.
BY_TOTAL = [(north, south) for north, south in product(range(12), repeat=2) if north + south < 12]
BY_WEEK = list(product(range(9), repeat=2))
SETTINGS = f"""
[site]
url = "https://example.org"
[bulletin]
mask_below = {WIDTH}
[[monitor]]
name = "m"
condition = "*"
methods = ["texas"]
"""


def two_areas(expected_north, expected_south):
    return lambda north, south: {"north": ([north], expected_north), "south": ([south], expected_south)}


def two_weeks(earlier, later):
    return {"north": ([earlier, later], 0.3)}


@pytest.fixture(autouse=True)
def a_card_for_every_event(monkeypatch):
    def with_every_card(results, layout):
        settings = results.snapshot.settings
        settings = settings.model_copy(update={"bulletin": settings.bulletin.model_copy(update={"charts": 999})})
        return draft_editions(replace(results, snapshot=replace(results.snapshot, settings=settings)), layout)

    monkeypatch.setattr("surveillance.night.bulletin.draft_editions", with_every_card)
    monkeypatch.setattr(chart, "card_chart", lambda *_: b"")  # test_masking.py compares the pictures


def anonymous(text, condition):
    """Without what differs between any two conditions: the name, the event's id and the page's stamp."""
    text = re.sub(
        r"(?i)(events?[ /](?:show |cases |note |close |acknowledge )?)\d+", r"\1", re.sub("</?span>", "", text)
    )
    return re.sub(r'<meta name="surveillance-page"[^>]*>', "", text).replace(condition, "it")


def published(site, night, condition, event_ids):
    mail = email.message_from_bytes(night.bulletin.with_name("mail.eml").read_bytes(), policy=email.policy.default)
    paragraphs = mail.get_body(["plain"]).get_content().replace("\r", "").split("\n\n")
    cards = [each for each in paragraphs if re.match(rf"[A-Z ]+  {condition} \(", each)]
    assert len(cards) == len(event_ids)
    index = (site.layout.bulletins / "index.html").read_text().split('<p class="line">')[1:]
    lines = [line for line in (each.partition("</p>")[0] for each in index) if condition in line]
    pages = [site.layout.condition_page(condition), *map(site.layout.event_page, event_ids)]
    return anonymous("".join([*cards, *lines, *(page.read_text() for page in pages)]), condition)


def worked_out(site, make_world, counts):
    """Each world, with the small counts of it that the reader is sure of."""
    worlds = {f"c{first:02}x{second:02}": (first, second) for first, second in counts}
    rows = [
        weekly(*[0] * (4 - len(counts)), *counts, condition=name, area=area, expected=expected)
        for name, world in worlds.items()
        for area, (counts, expected) in make_world(*world).items()
    ]
    site.configure(SETTINGS)
    site.given(counts=pd.concat(rows))
    night = site.run(monday(4))
    assert night.problems == ()

    events = site.events()
    told_alike = defaultdict(list)
    for name, (first, second) in worlds.items():
        event_ids = events.loc[events["condition"] == name, "event_id"].tolist()
        told_alike[published(site, night, name, event_ids)].append((first, second, first + second))
    assert len(told_alike) > 3  # something is told
    return [
        (group[0], values[0])
        for group in told_alike.values()
        for values in zip(*group, strict=True)
        if len(set(values)) == 1 and 0 < values[0] < WIDTH
    ]


@pytest.mark.parametrize(
    ("make_world", "counts"),
    [(two_areas(0.3, 0.3), BY_TOTAL), (two_areas(0.1, 5), BY_TOTAL), (two_weeks, BY_WEEK)],
    ids=["alike", "a village", "weeks"],
)
def test_no_small_count_can_be_worked_out(site, make_world, counts):
    assert worked_out(site, make_world, counts) == []


def test_the_reader_does_solve_them_when_the_lowest_band_is_as_narrow_as_the_others(site, monkeypatch):
    monkeypatch.setattr(Mask, "floor", property(lambda mask: mask.width))
    assert worked_out(site, two_areas(0.3, 0.3), BY_TOTAL[:40])
