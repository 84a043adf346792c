"""What a file was understood to hold, in one line, so that a misreading shows at a glance."""

from dataclasses import dataclass
from datetime import date

from surveillance.core.messages import Counted, Message
from surveillance.intake.kinds import Kind
from surveillance.intake.refusal import quoted
from surveillance.store import Relation, Store

_MOST_NAMED = 3


@dataclass(frozen=True)
class _Contents:
    """See contents.sql. A subject is a condition, or an exposure."""

    records: int
    first: date | None
    last: date | None
    subjects: int
    first_subjects: list[str]
    areas: int
    first_areas: list[str]
    in_areas: int | None
    in_totals: int | None
    unknown_counts: int | None


def contents_of(store: Store, kind: Kind, rows: Relation, fields: list[str]) -> Message:
    """`rows` are the file's records as stored, and `fields` those that it gives."""
    subject = "exposure" if "exposure" in fields else "condition"
    found = store.select(
        "intake/contents", rows=rows, fields=fields, subject=subject, date=kind.date_field, most_named=_MOST_NAMED
    ).one(_Contents)

    records: Message = Counted("contents_records", "{count:whole} record", "{count:whole} records", found.records)
    if found.first:
        records = Message(
            "contents_span", "{records} from {first} to {last}", records=records, first=found.first, last=found.last
        )
    parts = [records]
    if found.subjects:
        parts.append(_with_names(_subjects(subject, found.subjects), found.first_subjects))
    if found.areas:
        areas = Counted("contents_areas", "{count:whole} area", "{count:whole} areas", found.areas)
        parts.append(_with_names(areas, found.first_areas))
    if "observed" in fields:
        parts += _sums(found)
    return Message("contents", "It holds {parts:semicolons}.", parts=parts)


def _subjects(field: str, count: int) -> Counted:
    if field == "exposure":
        return Counted("contents_exposures", "{count:whole} exposure", "{count:whole} exposures", count)
    return Counted("contents_conditions", "{count:whole} condition", "{count:whole} conditions", count)


def _with_names(counted: Counted, names: list[str]) -> Message:
    shown = [quoted(name) for name in names]
    if counted.values["count"] > len(names):
        shown.append("...")
    return Message("contents_named", "{counted} ({names:commas})", counted=counted, names=shown)


def _sums(found: _Contents) -> list[Message]:
    """Supplied totals are given apart, since they are not added to the areas."""
    sums: list[Message] = []
    total = found.in_totals if found.in_areas is None else found.in_areas
    if total is not None:
        sums.append(Counted("contents_sum", "{count:whole} case in all", "{count:whole} cases in all", total))
    if found.in_areas is not None and found.in_totals is not None:
        sums.append(Message("contents_totals", "{count:whole} in the supplied totals", count=found.in_totals))
    if found.unknown_counts:
        blanks = found.unknown_counts
        sums.append(Counted("contents_blank", "{count:whole} count blank", "{count:whole} counts blank", blanks))
    return sums
