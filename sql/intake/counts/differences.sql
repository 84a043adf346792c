-- One row for each entry, with the count that its running total has gained. It is unknown where the total before it is.
{% from "intake/counts/lists.sql" import listed %}
WITH steps AS (
    SELECT *,
        -- A week belongs to the year that has most of its days.
        year(period_start + (period_end - period_start)::INTEGER // 2)
            > year(_end_before - (period_end - period_start)::INTEGER // 2) AS _is_new_year,
        _end_before = period_start - 1 AS _follows_on,
        sum(_total_before) OVER in_period AS _all_before,
        sum(observed) FILTER (_total_before IS NOT NULL) OVER in_period AS _all_now,
        period_start > min(period_start) OVER () AS _starts_late
    FROM {{ steps }}
    WINDOW in_period AS (PARTITION BY {{ listed(counts.place | reject("eq", "area") | list) | sql }}, period_start)
),

-- Totals that fall so far have started again from nothing. A smaller fall is a correction.
restarts AS (
    SELECT *, coalesce(_all_now < _all_before / 2 AND (_is_new_year OR _all_before >= 20), false) AS _restarts
    FROM steps
),

gains AS (
    SELECT *, CASE
        WHEN _restarts AND _total_before IS NOT NULL THEN observed
        WHEN _follows_on OR observed <= _total_before THEN observed - _total_before
        WHEN observed = 0 THEN 0
        {% if absent_is_zero %}
        WHEN _total_before IS NOT NULL OR _starts_late THEN observed - coalesce(_total_before, 0)
        {% endif %}
    END AS _gain
    FROM restarts
)

SELECT _entry,
{% for column in counts.columns if column not in ("observed", "at_least", "at_most") %}
    {{ column | name }},
{% endfor %}
    _gain AS observed,
    -- "At least 0" stays unknown even where a blank is 0.
    CASE WHEN _gain IS NULL AND coalesce(gains.observed, at_least) IS NOT NULL THEN 0 END::BIGINT AS at_least,
    NULL::BIGINT AS at_most,
    gains.observed AS cumulative_observed,
    _restarts AND NOT _is_new_year AS _restarts_unexpectedly
FROM gains
