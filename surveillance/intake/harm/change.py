"""What a check for harm takes, and what it gives."""

from dataclasses import dataclass
from typing import Any

from surveillance.core.messages import Message, sentences
from surveillance.intake.check.accepting import Accepted
from surveillance.intake.doubts import Doubt
from surveillance.intake.kinds import Kind
from surveillance.intake.merge.record_tables import RecordTables
from surveillance.settings.feed import Allowance
from surveillance.store import Relation


@dataclass(frozen=True)
class Change:
    """A file that has been stored, but not yet committed. Its report has its numbers."""

    tables: RecordTables
    file: Accepted
    load_id: int
    rows: Relation  # the file's records as stored, with those that were there already

    @property
    def kind(self) -> Kind:
        return self.tables.kind

    def select(self, name: str, /, **values: Any) -> Relation:
        """The SELECT in sql/intake/harm/`name`.sql, on this change."""
        return self.tables.store.select(
            f"intake/harm/{name}",
            stored=self.tables.stored,
            history=self.tables.history,
            rows=self.rows,
            load_id=self.load_id,
            feed=self.file.feed.name,
            **values,
        )


@dataclass(frozen=True)
class Harm:
    """Its messages quote no record, so they may be mailed."""

    name: Allowance
    what: Message
    remedy: Message
    """What to do if the file is wrong."""

    def as_doubt(self, load_id: int | None) -> Doubt:
        """For a file that is loaded all the same. A dry run has no id."""
        if load_id is None:
            return Doubt.plain(sentences(self.what, self.remedy))
        way_back = Message("harm_way_back", "If that is wrong, `surveillance undo {id}` takes it back.", id=load_id)
        return Doubt.plain(sentences(self.what, way_back, self.remedy))
