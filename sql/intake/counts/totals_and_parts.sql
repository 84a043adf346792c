-- One row for each condition, area and period: its finest set of strata, their sum, and the total that the file gives.
{% from "intake/counts/lists.sql" import listed %}
{% set period = listed(counts.place + counts.dates) | sql %}
WITH sets AS (
    SELECT {{ period }}, stratified_by AS _set,
        coalesce(len(string_split(stratified_by, ',')), 0) AS _depth,
        coalesce(sum(observed), 0) AS _known,
        count(observed) = count(*) AS _is_whole,
        min(_entry) AS _first_entry,
    {% for column in counts.strata %}
        CASE WHEN count({{ column | name }}) = count(*) AND min({{ column | name }}) = max({{ column | name }})
            THEN min({{ column | name }})
        END AS {{ column | name }},
    {% endfor %}
    FROM {{ marked }}
    GROUP BY {{ period }}, stratified_by
),

-- Of two sets as fine as each other, the first by name: age_group before sex.
periods AS (
    SELECT {{ period }},
        first(_set ORDER BY _depth DESC, _set) AS _finest,
        first(_known ORDER BY _depth DESC, _set) AS _parts,
        first(_is_whole ORDER BY _depth DESC, _set) AS _parts_are_whole,
        max(_known) FILTER (_depth = 0 AND _is_whole) AS _grand_total,
        -- With no grand total, the totals by sex still add up to one.
        max(_known) FILTER (_is_whole) AS _greatest_sum,
        min(_first_entry) AS _first_entry,
    {% for column in counts.strata %}
        -- In a file of women alone, the remainder is of women too.
        CASE WHEN count({{ column | name }}) = count(*) AND min({{ column | name }}) = max({{ column | name }})
            THEN min({{ column | name }})
        END AS {{ column | name }},
    {% endfor %}
    FROM sets
    GROUP BY {{ period }}
)

SELECT *,
    coalesce(_grand_total, CASE WHEN _greatest_sum >= _parts THEN _greatest_sum END) - _parts AS _remainder,
    coalesce(_parts > _grand_total, false) AS _parts_exceed
FROM periods
