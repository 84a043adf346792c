-- One row for each series, period, sex and age group that the table counts gives, as in onsets_by_age.sql.
WITH stratified AS (
    SELECT condition, series, area, calendar.period_start, calendar.year, sex, age_group, observed,
        date_diff('day', counted.period_start, counted.period_end) AS length
    FROM {{ snapshot.counts_in_series }} AS counted
    JOIN {{ snapshot.calendar }} AS calendar ON calendar.day = counted.period_start
    WHERE calendar.period = {{ period }} AND counted.period_end <= calendar.period_end
        AND stratified_by IS NOT NULL
    -- Where both days and weeks are given, the week's own figures win.
    QUALIFY counted.period
        = max_by(counted.period, length) OVER (PARTITION BY condition, series, area, calendar.period_start)
)

SELECT condition, 'counts' AS source, series AS area, period_start, year, sex, age_group, NULL::DOUBLE AS age,
    sum(observed) AS events
FROM stratified
WHERE observed > 0
GROUP BY ALL
