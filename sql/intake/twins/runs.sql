-- One row for each name and kind of record: how regularly it came, up to its last day.
-- Time goes by the days on which any record of the kind came, so that weekends and holidays do not count.
WITH daily AS (
    SELECT kind, {{ field | name }} AS name, day, sum(cases) AS cases,
        dense_rank() OVER (PARTITION BY kind ORDER BY day DESC) - 1 AS days_ago
    FROM {{ arrivals }}
    WHERE day >= {{ since }} AND {{ field | name }} IS NOT NULL
    GROUP BY kind, name, day
),

spans AS (
    SELECT kind, name, max(day) AS last_day, min(days_ago) AS ended_ago, max(days_ago) AS began_ago,
        least(began_ago - ended_ago + 1, {{ habit_days }}) AS days
    FROM daily
    GROUP BY kind, name
)

SELECT kind, name, last_day, ended_ago, began_ago, days,
    count(*) AS days_present,
    sum(cases)::BIGINT AS cases
FROM spans
JOIN daily USING (kind, name)
WHERE days_ago < ended_ago + days
GROUP BY ALL
