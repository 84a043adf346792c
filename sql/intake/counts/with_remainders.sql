-- One row for each of a period's finest strata, and one for what its total holds beyond them.
-- Strata that exceed their total give way to it. _has_total says that the file has the whole of the period.
{% from "intake/counts/lists.sql" import agree %}
{% set period = counts.place + counts.dates %}
WITH kept AS (
    SELECT marked.*, _grand_total IS NOT NULL AS _has_total
    FROM {{ marked }} AS marked
    JOIN {{ periods }} AS periods ON {{ agree(period, "marked", "periods") | sql }}
    WHERE marked.stratified_by IS NOT DISTINCT FROM CASE WHEN NOT _parts_exceed THEN _finest END
),

remainders AS (
    SELECT -_first_entry AS _entry, _remainder AS observed, _finest AS stratified_by, true AS is_remainder,
        _grand_total IS NOT NULL AS _has_total,
    {% for column in period + counts.strata %}
        periods.{{ column | name }},
    {% endfor %}
    {% for column in ("period_end", "absent_is_zero") if column in counts.columns %}
        marked.{{ column | name }},
    {% endfor %}
    {% if "expected" in counts.columns %}
        0::DOUBLE AS expected,
    {% endif %}
    FROM {{ periods }} AS periods
    JOIN {{ marked }} AS marked ON marked._entry = _first_entry
    WHERE _remainder > 0 OR (_remainder = 0 AND NOT _parts_are_whole)
)

FROM kept
UNION ALL BY NAME
FROM remainders
