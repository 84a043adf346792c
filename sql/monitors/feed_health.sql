-- One row for each feed of cases, counts or episodes: when its records last came, and what is usual.
WITH records AS (
    SELECT 'cases' AS kind, feed, condition, load_id, coalesce(report_date, onset_date) AS day,
        report_date IS NOT NULL AS is_dated, count(*) AS records
    FROM cases GROUP BY ALL
    UNION ALL
    SELECT 'counts', feed, condition, load_id, least(period_end, {{ as_of }}), true, count(observed)
    FROM counts GROUP BY ALL HAVING count(observed) > 0
    UNION ALL
    SELECT 'episodes', feed, condition, load_id, start_date, false, count(*) FROM episodes GROUP BY ALL
),

feed_loads AS (
    SELECT load_id, kind, feed, loaded_at, load_id > min(load_id) OVER (PARTITION BY kind, feed) AS is_routine
    FROM loads
    WHERE undoes IS NULL
),

-- Without a report date, the latest days always look thin. The day of a routine load is the better guide.
arrivals AS (
    SELECT records.kind, records.feed,
        if(NOT is_dated AND is_routine AND loaded_at::DATE BETWEEN day AND least(day + 30, {{ as_of }}), loaded_at::DATE, day) AS day,
        bool_and(is_dated) AS is_dated,
        sum(records) AS records
    FROM records
    LEFT JOIN feed_loads USING (load_id)
    GROUP BY ALL
),

gaps AS (
    SELECT *, day - lag(day) OVER (PARTITION BY kind, feed ORDER BY day) AS gap
    FROM arrivals
    QUALIFY row_number() OVER (PARTITION BY kind, feed ORDER BY day DESC) <= 60
),

habits AS (
    SELECT kind, feed, max(day) AS last_record, bool_and(is_dated) AS is_dated, count(gap) AS gaps,
        quantile_disc(gap, 0.95) AS long_gap,
        7 * ceil(coalesce(long_gap, 1) / 7)::INTEGER AS window_days
    FROM gaps
    GROUP BY ALL
),

-- Records in the latest window (0), in the eight before it, and in the same one a year ago.
volumes AS (
    SELECT kind, feed, back, coalesce(sum(records) FILTER (
        {{ as_of }} - day - if(back = 9, 364, back * window_days) BETWEEN if(back = 0, 0, 1) AND window_days
    ), 0) AS records
    FROM habits
    JOIN arrivals USING (kind, feed)
    CROSS JOIN range(10) AS windows (back)
    GROUP BY ALL
),

spans AS (
    SELECT kind, feed, condition, min(day) AS first_day, max(day) AS last_day FROM records GROUP BY ALL
),

-- Old tallies, or an archive, are history once another feed has taken a condition over.
carried AS (
    SELECT kind, feed, list(condition ORDER BY condition) AS conditions
    FROM spans
    WHERE NOT EXISTS (
        FROM spans AS later
        WHERE later.condition = spans.condition AND later.last_day > spans.last_day
            AND (later.first_day >= spans.last_day - 31 OR (spans.kind = 'counts' AND later.kind = 'cases'))
    )
    GROUP BY ALL
)

SELECT kind, feed, last_record, is_dated, gaps, long_gap, window_days,
    coalesce(conditions, []) AS conditions,
    (SELECT max(loaded_at) FROM feed_loads WHERE (kind, feed) = (habits.kind, habits.feed)) AS last_load,
    max(records) FILTER (back = 0)::BIGINT AS recent,
    median(records) FILTER (back BETWEEN 1 AND 8)::DOUBLE AS usual,
    max(records) FILTER (back = 9)::BIGINT AS year_ago
FROM habits
JOIN volumes USING (kind, feed)
LEFT JOIN carried USING (kind, feed)
GROUP BY ALL
ORDER BY feed, kind
