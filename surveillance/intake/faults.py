"""Bad rows: one message about them all, or a file of them with their reasons."""

from typing import Any

from surveillance.intake.headers import REJECTION_COLUMNS
from surveillance.intake.refusal import RefusedError, quoted
from surveillance.intake.staging import Batch
from surveillance.store import Store

_CAUSES_SHOWN = 12


def refusal_of_bad_rows(store: Store, batch: Batch, advice: str = "") -> RefusedError:
    tally, groups = store.rows("intake/tally")[0], store.rows("intake/fault_groups")
    headline = f"{tally.bad_rows:,} of {tally.all_rows:,} rows {'is' if tally.bad_rows == 1 else 'are'} bad"
    lines = [f"{batch.source}: {headline}.", *map(_in_words, groups[:_CAUSES_SHOWN])]
    if len(groups) > _CAUSES_SHOWN:
        lines.append(f"  There are {len(groups) - _CAUSES_SHOWN:,} more causes.")
    # The names of other columns could be a record's values, in a file whose header is lost.
    fields = dict.fromkeys(group.field for group in groups if group.field and group.field not in batch.cells.others)
    summary = headline + (f" (see {', '.join(fields)})." if fields else ".")
    return RefusedError(batch.source, summary, "\n".join(lines + [advice] * bool(advice)))


def _in_words(group: Any) -> str:
    first, *others = group.first_rows
    where = f"row {first}"
    if group.other_row:
        where = f"rows {first} and {group.other_row}"
        others = [row for row in others if row != group.other_row]
    value = f"{quoted(group.value)} " if (group.value or "").strip() else "the value " * bool(group.field)
    line = f"  {where}{f', {group.field}:' if group.field else ''} {value}{group.cause}."
    if others:
        more = ", ..." if group.rows > len(group.first_rows) else ""
        line += (
            f" Also {'rows' if len(others) > 1 else 'row'} {', '.join(map(str, others))}{more} ({group.rows:,} in all)."
        )
    return line


def bad_rows_as_csv(store: Store, batch: Batch) -> str:
    from surveillance.text.tables import as_csv

    rows = store.frame("intake/bad_rows", width=len(batch.raw.headers), offset=batch.cells.offset)
    rows.columns = [*REJECTION_COLUMNS, *batch.raw.headers]
    earlier_rejection = rows.columns.duplicated() & rows.columns.isin(REJECTION_COLUMNS)
    return "\ufeff" + as_csv(rows.loc[:, ~earlier_rejection])  # Excel takes a file with no mark for cp1252
