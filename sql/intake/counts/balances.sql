-- One row for each known count of a series that has a negative one: the sum so far, as given and as corrected.
-- The corrected sum never falls, since it is at most every later sum.
{% from "intake/counts/lists.sql" import listed %}
{% set series = listed(counts.series) | sql %}
{% set in_time = listed(counts.dates + ["_entry"]) | sql %}
WITH sums AS (
    SELECT _entry, {{ listed(counts.series + counts.dates) | sql }}, observed,
        sum(observed) OVER (PARTITION BY {{ series }} ORDER BY {{ in_time }}) AS _as_given
    FROM {{ counts.rows }}
    WHERE observed IS NOT NULL
    QUALIFY min(observed) OVER (PARTITION BY {{ series }}) < 0
),

corrected AS (
    SELECT *, greatest(min(_as_given) OVER from_here_on, 0) AS _corrected
    FROM sums
    WINDOW from_here_on AS (
        PARTITION BY {{ series }} ORDER BY {{ in_time }} ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING
    )
)

SELECT _entry, _as_given,
    _corrected - lag(_corrected, 1, 0) OVER in_time AS _count,
    _corrected - _as_given AS _shift,
    lead(_entry) OVER in_time IS NULL AS _is_last
FROM corrected
WINDOW in_time AS (PARTITION BY {{ series }} ORDER BY {{ in_time }})
