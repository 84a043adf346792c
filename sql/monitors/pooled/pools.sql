-- One row for each stratum of each pool: its events and size in each period, over the areas whose count is known.
-- The total is a pool of its own, as it also holds the records with no area. Everybody, the stratum '', comes first.
WITH usable AS (
    SELECT condition, area, period_start
    FROM {{ strata.counts }}
    ANTI JOIN {{ outbreaks }} USING (condition, area, period_start)
    WHERE events IS NOT NULL AND period_start IN (SELECT period_start FROM {{ periods }} WHERE is_on_timeline)
),

pooled AS (
    SELECT condition, area = 'all' AS is_total, stratum, period_start,
        coalesce(sum(happened.events), 0) AS events,
        sum(sizes.size) AS size
    FROM {{ strata.sizes }} AS sizes
    JOIN usable USING (condition, area, period_start)
    LEFT JOIN {{ strata.events }} AS happened USING (condition, area, period_start, stratum)
    GROUP BY ALL
),

listed AS (
    SELECT condition, is_total, stratum,
        list({period_start: period_start, value: events::DOUBLE}) AS events,
        list({period_start: period_start, value: size::DOUBLE}) AS sizes
    FROM pooled
    GROUP BY ALL
)

SELECT condition, is_total, stratum,
    surveillance_on_timeline(events) AS events,
    surveillance_on_timeline(sizes) AS sizes
FROM listed
ORDER BY condition, is_total, stratum
