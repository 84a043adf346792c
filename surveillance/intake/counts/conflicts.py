"""Why rows of counts share a key, and the ways to tell them apart."""

from surveillance.core.messages import Message
from surveillance.core.remedies import Remedy
from surveillance.intake.columns.area_columns import likely_area
from surveillance.intake.columns.hints import hints_at
from surveillance.intake.counts import words
from surveillance.intake.counts.spare_columns import SpareColumn
from surveillance.intake.refusal import quoted, quoted_list
from surveillance.intake.staging import Staged

_MOST_COMPARED = 30
_MOST_AREAS_OFFERED = 3


def mixed_measures(staged: Staged) -> tuple[Message, list[Remedy]] | None:
    """Advice for a table in which a column says what each figure is: detections, tests, a rate."""
    for column in _labels(staged).values():
        measures = [example for example in column.examples if words.names_a_measure(example)]
        is_indicator = words.names_an_indicator(column.header) or len(measures) > len(column.examples) / 2
        if column.is_text and column.values > 1 and is_indicator and not _is_chosen(staged, column):
            advice = Message(
                "rows_are_measures",
                "The rows differ in {header}, which seems to say what is counted. Keep the one that is cases.",
                header=quoted(column.name),
            )
            area = _unused_area(staged, differing=[])
            counts = [example for example in column.examples if not words.names_a_rate(example)]
            return advice, [Remedy(("--where", f"{column.name}={value}", *area)) for value in counts]
    return None


def _unused_area(staged: Staged, differing: list[SpareColumn]) -> tuple[str, ...]:
    """The flags for a column that is plainly the area, which would otherwise take one more step."""
    columns = staged.shaped.columns
    if "area" in staged.shaped.fields or "area" in columns.declined:
        return ()
    position = likely_area(columns)
    if position is None or any(hints_at(column.header, "area") for column in differing):
        return ()
    if differing or len(columns.sample.values(position)) == 1:
        return ("--map", f"area={columns.name_of(position)}")
    return ()


def _is_chosen(staged: Staged, column: SpareColumn) -> bool:
    return staged.shaped.layout is not None and column in staged.shaped.layout.strata


def ways_to_tell_apart(staged: Staged) -> tuple[Message, list[Remedy]]:
    labels = _labels(staged)
    differing = [name for name in labels if _kinds_of_row(staged, [name]) > _kinds_of_row(staged, [])]
    if not differing:
        advice = Message(
            "rows_differ_in_nothing", "No column tells these rows apart. Correct the file, or add them up."
        )
        return advice, [Remedy(("--add-up",), Message("if_separate_reports", "If each row is a report of its own"))]

    needed = _fewest(staged, differing)
    strata = {labels[name].name: ("--stratum", labels[name].name) for name in needed}
    add_up = (
        ("--add-up",) if _kinds_of_row(staged, needed) < _kinds_of_row(staged, staged.shaped.record_columns) else ()
    )

    def parts(but: str = "") -> tuple[str, ...]:
        return (*(word for name, flags in strata.items() if name != but for word in flags), *add_up)

    remedies = []
    area = _unused_area(staged, [labels[name] for name in differing])
    for column in [] if area else _possible_areas(staged, [labels[name] for name in differing]):
        when = Message("if_column_is_area", "If {header} is the area", header=quoted(column.name))
        remedies.append(Remedy(("--map", f"area={column.name}", *parts(but=column.name)), when))
    remedies.append(Remedy((*parts(), *area), Message("if_rows_are_parts", "If the rows are parts that add up")))
    if len(needed) == 1 and not add_up:
        column = labels[needed[0]]
        when = Message("if_one_value", "If only one value is wanted, such as this")
        remedies.append(Remedy(("--where", f"{column.name}={column.examples[0]}", *area), when))

    names = quoted_list([labels[name].name for name in differing], 5)
    return Message("rows_differ_in", "These rows differ in {names}.", names=names), remedies


def _labels(staged: Staged) -> dict[str, SpareColumn]:
    """The columns that could tell rows apart, under the names that they are kept by. Other measures cannot."""
    assert staged.shaped.layout is not None
    spare = {column.position: column for column in staged.shaped.layout.spare}
    labels = {}
    for name, position in staged.shaped.other_positions.items():
        column = spare.get(position)
        if not column or not column.values:
            continue
        is_measure = column.has_fractions or words.names_a_measure(column.header)
        if column.is_text or words.names_a_code(column.header) or not is_measure:
            labels[name] = column
    return dict(list(labels.items())[:_MOST_COMPARED])


def _kinds_of_row(staged: Staged, columns: list[str]) -> int:
    """How many of the rows in conflict differ in their key or in these columns."""
    found = staged.context.store.select(
        "intake/counts/rows_told_apart",
        values=staged.converted.values,
        shared_keys=staged.checked.shared_keys,
        columns=[*staged.checked.key, *columns],
    )
    return int(found.value())


def _fewest(staged: Staged, differing: list[str]) -> list[str]:
    """Those that do as well as all of them. Of a code and its name, the name stays."""
    labels, most = _labels(staged), _kinds_of_row(staged, differing)
    needed = list(differing)
    for name in sorted(differing, key=lambda name: (labels[name].is_text, -labels[name].position)):
        others = [other for other in needed if other != name]
        if _kinds_of_row(staged, others) == most:
            needed = others
    return needed


def _possible_areas(staged: Staged, differing: list[SpareColumn]) -> list[SpareColumn]:
    if "area" in staged.shaped.fields:
        return []
    differing = [column for column in differing if not words.names_sex(column.header)]
    named = [column for column in differing if hints_at(column.header, "area")]
    in_words = [column for column in named or differing if column.is_text]
    return (in_words or named or differing)[:_MOST_AREAS_OFFERED]
