-- One row for each stratum of each pool: its events and size in each period, over the areas whose count is known.
-- The total is a pool of its own, as it also holds the records with no area.
WITH masked AS (
    {% with series = "monitor_counts" %}{% include "monitors/masked.sql" %}{% endwith %}

),

usable AS (
    SELECT condition, area, period_start
    FROM monitor_counts
    ANTI JOIN masked USING (condition, area, period_start)
    WHERE observed IS NOT NULL AND period_start IN (SELECT period_start FROM monitor_periods WHERE complete)
),

pooled AS (
    SELECT condition, area = 'all' AS is_total, stratum, period_start, coalesce(sum(events), 0) AS events, sum(size) AS size
    FROM stratum_sizes
    JOIN usable USING (condition, area, period_start)
    LEFT JOIN stratum_events USING (condition, area, period_start, stratum)
    GROUP BY ALL
),

listed AS (
    SELECT condition, is_total, stratum,
        list({period_start: period_start, value: events::DOUBLE}) AS events,
        list({period_start: period_start, value: size::DOUBLE}) AS sizes
    FROM pooled
    GROUP BY ALL
)

SELECT condition, is_total, stratum, on_timeline(events) AS events, on_timeline(sizes) AS sizes
FROM listed
ORDER BY condition, is_total, stratum
