-- One row for each entry, with the running total before it in its series and the day on which that one ended.
{% from "intake/counts/lists.sql" import agree, listed %}
{% set series = listed(counts.series) | sql %}
WITH totals AS (
    SELECT _entry, {{ series }}, period_start, period_end, observed AS total
    FROM {{ counts.rows }}
    WHERE observed IS NOT NULL
    {% if stored %}
    UNION ALL
    SELECT NULL, {{ series }}, period_start, period_end, cumulative_observed
    FROM {{ stored }} AS old
    SEMI JOIN (SELECT {{ series }}, min(period_start) AS first_start FROM {{ counts.rows }} GROUP BY ALL) AS new
        ON old.period_start < first_start AND {{ agree(counts.series, "old", "new") | sql }}
    WHERE cumulative_observed IS NOT NULL
    {% endif %}
),

steps AS (
    SELECT _entry, lag(total) OVER in_time AS _total_before, lag(period_end) OVER in_time AS _end_before
    FROM totals
    WINDOW in_time AS (PARTITION BY {{ series }} ORDER BY period_start)
)

SELECT *
FROM {{ counts.rows }}
LEFT JOIN steps USING (_entry)
