"""What is odd in a file beside the rest of the site's records. It is loaded all the same, with a warning."""

from collections.abc import Iterator

from surveillance.core.messages import Counted, Message, sentences
from surveillance.intake.doubts import Doubt
from surveillance.intake.merge.misfits import DATES_REMEDY, MISFITS_REMEDY, misfits_in
from surveillance.intake.merge.twins import FIELDS, twins_in
from surveillance.intake.refusal import quoted, quoted_list
from surveillance.methods.age_groups import looks_like_a_date
from surveillance.settings import Settings
from surveillance.store import Relation, Snapshot, Store
from surveillance.store.places import at_origin
from surveillance.store.snapshot import everything_stored
from surveillance.store.strata import labels_in, overlaps_in

_MOST_SHOWN = 5

_DATES = Message("age_groups_are_dates_summary", "Some age groups look like dates, and fit no stratum.")


def oddities(store: Store, settings: Settings, kind: str, fields: list[str], load_id: int) -> list[Doubt]:
    """Of the rows that a load has just stored. `fields` are the columns that its file gives."""
    site = everything_stored(store, settings, settings.site.today())
    brought = store.select("intake/oddities/brought", stored=store.table(kind), load_id=load_id)
    doubts: list[Doubt] = []
    if "area" in fields or "condition" in fields:
        doubts += _twins(site, load_id)
    if "age_group" in fields:
        doubts += _dates(labels_in(store, [brought]))
    if kind == "populations":
        doubts += _overlaps(store, brought)
    if kind in ("cases", "counts", "populations") and {"sex", "age", "age_group"} & set(fields):
        doubts += _misfits(site, kind, load_id)
    if "longitude" in fields or "x" in fields:
        doubts += _no_place(at_origin(store, brought).count())
    return doubts


def _twins(site: Snapshot, load_id: int) -> Iterator[Doubt]:
    found = twins_in(site, brought_by=load_id)
    for twins in found[:_MOST_SHOWN]:
        summary = Message(
            "twin_summary",
            "A new name may be another for a known {field}. `surveillance loads` gives both.",
            field=FIELDS[twins.name.field],
        )
        yield Doubt(twins.in_words(site.settings), summary)
    if more := len(found[_MOST_SHOWN:]):
        yield Doubt.plain(
            Counted(
                "more_twins",
                "{count:whole} more name has a likely twin. `surveillance status` lists those that monitors read.",
                "{count:whole} more names have a likely twin. `surveillance status` lists those that monitors read.",
                more,
            )
        )


def _dates(labels: list[str]) -> Iterator[Doubt]:
    if dates := list(filter(looks_like_a_date, labels)):
        seen = Message(
            "age_groups_are_dates",
            "Records fit no stratum where age_group is a date: {labels}.",
            labels=quoted_list(dates, _MOST_SHOWN),
        )
        yield Doubt(sentences(seen, DATES_REMEDY), sentences(_DATES, DATES_REMEDY))


def _overlaps(store: Store, brought: Relation) -> Iterator[Doubt]:
    """A census may have come in several files, so all that is stored is looked at."""
    new = set(labels_in(store, [brought]))
    overlaps = overlaps_in(store, store.table("populations"))
    pairs = {(each.left_out, each.staying) for each in overlaps if new & {each.left_out, each.staying}}
    for left_out, staying in sorted(pairs)[:_MOST_SHOWN]:
        yield Doubt.plain(overlap_in_words(left_out, staying))


def overlap_in_words(left_out: str, staying: str) -> Message:
    return Message(
        "age_groups_overlap",
        "The populations' age groups {left_out} and {staying} overlap. So that nobody is counted twice, {left_out} is "
        "left out. Load them again with --replace, in groups that do not overlap.",
        left_out=quoted(left_out),
        staying=quoted(staying),
    )


def _misfits(site: Snapshot, kind: str, load_id: int) -> Iterator[Doubt]:
    """Only the standardised baseline puts cases into the populations' strata."""
    if not any(monitor.baseline_entry.pooled_over == "residents" for monitor in site.settings.monitors):
        return
    misfits = misfits_in(site, load_id=None if kind == "populations" else load_id)
    for field in ("sex", "age_group"):
        of_field = [each for each in misfits if each.field == field and (kind == "populations" or not each.is_date)]
        if not of_field:
            continue
        summary = Message("misfits_summary", "By their {field}, some cases fit no stratum.", field=field)
        seen = summary
        if labels := [each.label for each in of_field if each.label]:
            seen = Message(
                "misfits_at_load",
                "Cases fit no stratum of the populations where {field} is {labels}.",
                field=field,
                labels=quoted_list(labels, _MOST_SHOWN),
            )
        yield Doubt(sentences(seen, MISFITS_REMEDY), sentences(summary, MISFITS_REMEDY))


NO_PLACE = Message(
    "origin_is_no_place",
    "A geocoder writes that for an address that it cannot find, so cluster tests take it for no place. "
    "Send the true coordinates, or blanks.",
)


def _no_place(records: int) -> Iterator[Doubt]:
    if records:
        seen = Counted("rows_at_origin", "{count:whole} row is at 0, 0.", "{count:whole} rows are at 0, 0.", records)
        summary = Message("rows_at_origin_summary", "Some rows are at 0, 0.")
        yield Doubt(sentences(seen, NO_PLACE), sentences(summary, NO_PLACE))
