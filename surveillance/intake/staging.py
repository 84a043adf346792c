"""One source into checked entries: read, shape, convert, check. `load` and `read_records` both come this way."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from surveillance.core.errors import InputError
from surveillance.core.messages import Message, say
from surveillance.intake import limits, progress
from surveillance.intake.check.checking import Checked, check
from surveillance.intake.columns.column_doubts import doubts_about_columns
from surveillance.intake.columns.omop import as_omop
from surveillance.intake.convert.conditions import KnownConditions
from surveillance.intake.convert.converting import Converted, Destination, convert
from surveillance.intake.convert.local_times import on_local_days
from surveillance.intake.doubts import Doubt
from surveillance.intake.formats import RawTable, ReadContext, Source, read_raw
from surveillance.intake.shape.choosing import Choice
from surveillance.intake.shape.preparing import prepare
from surveillance.intake.shape.shaping import Shaped, shape
from surveillance.store import Relation

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Staged:
    """What each step made of a source."""

    context: ReadContext
    raw: RawTable
    shaped: Shaped
    converted: Converted
    checked: Checked
    doubts: list[Doubt] = field(default_factory=list)  # from every step; each becomes a warning

    @property
    def good_count(self) -> int:
        return self.shaped.entries - self.checked.tally.bad_entries - self.checked.tally.repeats

    def good_entries(self, implied: Mapping[str, object]) -> Relation:
        """`implied` gives the values of columns that the source lacks."""
        store, columns = self.context.store, self.shaped.record_columns
        entries = store.select(
            "intake/check/some_columns", entries=self.checked.records, columns=columns, constants=implied
        )
        return store.select(
            "intake/check/good_entries",
            entries=entries,
            leaves_some_out=self.good_count < self.shaped.entries,
            faults=self.checked.faults,
            shared_keys=self.checked.shared_keys,
        )

    @property
    def notes(self) -> list[Message]:
        """What the report says of the source as a whole."""
        notes = self.raw.notes + self.shaped.notes
        if self.checked.tally.repeats:
            notes.append(
                Message(
                    "rows_repeated",
                    "Rows that repeat another exactly, and count once: {count:whole}.",
                    count=self.checked.tally.repeats,
                )
            )
        return notes

    @property
    def readings(self) -> dict[str, Message]:
        """For each field, where it came from and how it was read."""
        readings = dict(self.shaped.origins)
        for name, remarks in self.converted.remarks.items():
            if remarks:
                readings[name] = Message(
                    "field_read_as", "{origin}: {remarks:commas}", origin=readings[name], remarks=remarks
                )
        return readings


def stage(source: Source, context: ReadContext, destination: Destination) -> Staged:
    progress.begin("reading", context.store, context.source)
    raw = read_raw(source, context)

    kind = context.wanted.kind_of(raw.headers)
    flags = context.reading.flags_of_counts
    if flags and kind.name != "counts":
        raise InputError(Message("only_for_counts", "{flag} is for counts, not {kind}.", flag=flags[0], kind=kind.name))
    context, kind = as_omop(context, raw, kind)
    choice = Choice(context)
    columns = prepare(context, raw, kind, choice)
    shaped, about_times = on_local_days(context, raw, shape(context, raw, kind, columns), destination.zone)

    # The conditions of rows that are then dropped must not become the site's.
    on_trial = replace(destination, conditions=KnownConditions())
    shaped = choice.chosen_entries(shaped, lambda entries: convert(context, entries, raw.separator, on_trial).values)
    raw.notes += choice.notes

    if shaped.entries > limits.LONG_LOAD_ROWS:
        log.info("%s", say("{source}: checking {rows:whole} rows.", source=context.source, rows=shaped.entries))
    progress.begin("converting", context.store, context.source)
    converted = convert(context, shaped, raw.separator, destination)
    progress.begin("checking", context.store, context.source)
    checked = check(context, shaped, converted, destination)
    about_columns = doubts_about_columns(shaped, for_a_site=destination.feed is not None)
    doubts = choice.doubts + shaped.doubts + about_columns + about_times + converted.doubts
    return Staged(context, raw, shaped, converted, checked, doubts)
