-- One row for each feed and day on which its records came.
-- Without a report date, the latest days always look thin. The day of a routine load is then the better guide.
WITH routine_loads AS (
    SELECT load_id, loaded_at::DATE AS loaded_on
    FROM loads
    WHERE undoes IS NULL
    QUALIFY load_id > min(load_id) OVER (PARTITION BY kind, feed)
)

SELECT
    kind,
    feed,
    CASE
        WHEN NOT is_dated AND loaded_on BETWEEN day AND least(day + 30, {{ as_of }}) THEN loaded_on
        ELSE day
    END AS day,
    bool_and(is_dated) AS is_dated,
    sum(records) AS records
FROM {{ feed_days }}
LEFT JOIN routine_loads USING (load_id)
GROUP BY ALL
