-- One row: how often a count is above the one before it, and how often below, in the series that are long enough.
-- Totals may start again each year, and nobody adds years up.
{% from "intake/counts/lists.sql" import listed %}
WITH steps AS (
    SELECT {{ listed(counts.series) | sql }},
        observed - lag(observed) OVER in_time AS change,
        year(period_start + 3) > year(lag(period_start) OVER in_time + 3) AS is_new_year
    FROM {{ counts.rows }}
    WHERE observed IS NOT NULL AND period <> 'year' AND hash({{ listed(counts.series) | sql }}) % {{ one_in }} = 0
    WINDOW in_time AS (PARTITION BY {{ listed(counts.series) | sql }} ORDER BY period_start)
),

series AS (
    SELECT count(*) FILTER (change > 0) AS rises, count(*) FILTER (change < 0 AND NOT is_new_year) AS falls
    FROM steps
    GROUP BY {{ listed(counts.series) | sql }}
    HAVING count(change) >= {{ fewest_steps }}
)

SELECT coalesce(sum(rises), 0) AS rises, coalesce(sum(falls), 0) AS falls
FROM series
