-- One row for each feed: when its records last came, and what is usual for it.
WITH latest_gaps AS (
    SELECT *, day - lag(day) OVER (PARTITION BY kind, feed ORDER BY day) AS gap
    FROM {{ arrivals }}
    QUALIFY row_number() OVER (PARTITION BY kind, feed ORDER BY day DESC) <= 60
),

-- Volumes are compared in windows of whole weeks, long enough to hold the feed's long gap.
rhythms AS (
    SELECT
        kind,
        feed,
        max(day) AS last_record,
        bool_and(is_dated) AS is_dated,
        count(gap) AS gaps,
        quantile_disc(gap, 0.95) AS long_gap,
        7 * ceil(coalesce(long_gap, 1) / 7)::INTEGER AS window_days
    FROM latest_gaps
    GROUP BY ALL
),

-- Window 0 is the latest, 1 to 8 are those before it, and 9 is the latest one a year ago.
volumes AS (
    SELECT
        kind,
        feed,
        back,
        coalesce(sum(records) FILTER (
            {{ as_of }} - day - if(back = 9, 364, back * window_days) BETWEEN if(back = 0, 0, 1) AND window_days
        ), 0) AS records
    FROM rhythms
    JOIN {{ arrivals }} USING (kind, feed)
    CROSS JOIN range(10) AS windows (back)
    GROUP BY ALL
),

last_loads AS (
    SELECT kind, feed, max(loaded_at) AS last_load
    FROM loads
    WHERE undoes IS NULL
    GROUP BY ALL
)

SELECT
    kind, feed, last_record, last_load, is_dated, gaps, long_gap, window_days,
    coalesce(conditions, []) AS conditions,
    max(records) FILTER (back = 0)::BIGINT AS recent,
    median(records) FILTER (back BETWEEN 1 AND 8)::DOUBLE AS usual,
    max(records) FILTER (back = 9)::BIGINT AS year_ago
FROM rhythms
JOIN volumes USING (kind, feed)
LEFT JOIN last_loads USING (kind, feed)
LEFT JOIN {{ conditions }} USING (kind, feed)
GROUP BY ALL
ORDER BY feed, kind
