"""Where a kind's records are kept: those that stand, and the history of those that were replaced or withdrawn."""

from surveillance.intake.kinds import Kind
from surveillance.store import Relation, Store, now


class RecordTables:
    def __init__(self, store: Store, kind: Kind) -> None:
        self.store = store
        self.kind = kind
        self.stored = store.table(kind.name)
        self.history = store.table(kind.name, "replaced")
        # What a record says, without where it came from.
        self.types = {name: type for name, type in self.stored.columns().items() if name not in ("feed", "load_id")}

    @property
    def columns(self) -> list[str]:
        return list(self.types)

    @property
    def text_columns(self) -> list[str]:
        """Those that files have brought, beside the fields."""
        return [name for name, type in self.types.items() if type == "VARCHAR" and name not in self.kind.fields]

    def widen(self, columns: list[str]) -> None:
        """Add those of the columns that are new. DuckDB cannot commit this after a change to the table's rows."""
        new = [name for name in dict.fromkeys(columns) if name not in self.columns]
        if new:
            self.store.run("intake/merge/add_columns", stored=self.stored, history=self.history, columns=new)
            self.types |= dict.fromkeys(new, "VARCHAR")

    def move_to_history(self, rowids: Relation, load_id: int) -> int:
        """Returns how many rows moved."""
        with rowids.as_table("leaving") as leaving:
            self.store.run(
                "intake/merge/move_to_history",
                stored=self.stored,
                history=self.history,
                rowids=leaving,
                load_id=load_id,
                at=now(),
            )
            return leaving.count()
