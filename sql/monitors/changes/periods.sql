-- One row for each series and period whose records have changed: by how much, and the dates of its new cases.
-- is_recent says that it is within late_days. rule_until is the last day on which a fixed rule still counts it.
WITH in_periods AS (
    SELECT records.*, calendar.period_start, calendar.period_end
    FROM {{ records }} AS records
    JOIN {{ snapshot.calendar }} AS calendar USING (day)
    WHERE calendar.period = {{ period }}
),

-- A supplied total stands for its areas.
in_total AS (
    SELECT *
    FROM in_periods
    QUALIFY area = 'all' OR NOT bool_or(area = 'all') OVER (PARTITION BY condition, kind, counted_in, period_start)
),

in_series AS (
    SELECT * FROM in_periods WHERE area <> 'all'
    UNION ALL
    SELECT * REPLACE ('all' AS area) FROM in_total
)

SELECT
    {{ monitor }} AS monitor, condition, area, period_start,
    sum(gained)::BIGINT AS gained,
    coalesce(sum(gained) FILTER (is_new), 0)::BIGINT AS new_cases,
    min(day) FILTER (is_new AND kind <> 'counts') AS first_onset,
    max(day) FILTER (is_new AND kind <> 'counts') AS last_onset,
    min(report_date) FILTER (is_new) AS first_report,
    max(report_date) FILTER (is_new) AS last_report,
    max(moved_from) AS moved_from,
    period_start >= {{ recent_from }} AS is_recent,
    period_end + {{ rule_days }}::INTEGER AS rule_until
FROM in_series
GROUP BY condition, area, period_start, period_end, kind, counted_in
-- The same cases may come both listed and tallied, so the source that has changed most speaks for all.
QUALIFY row_number() OVER (
    PARTITION BY condition, area, period_start
    ORDER BY new_cases DESC, abs(sum(in_series.gained)) DESC, kind, counted_in
) = 1
