-- One row for each record that has come, gone or moved between two looks at the records.
WITH signed AS (
    SELECT condition, kind, period, area, day, record_id, cases, report_date
    FROM {{ tonight }}
    WHERE day >= {{ first_day }}
    UNION ALL
    SELECT condition, kind, period, area, day, record_id, -cases, NULL
    FROM {{ before }}
    WHERE day >= {{ first_day }}
),

changed AS (
    SELECT condition, kind, period, area, day, record_id, sum(cases) AS gained, max(report_date) AS report_date
    FROM signed
    GROUP BY ALL
    HAVING sum(cases) <> 0
),

-- A case whose date or area was corrected has moved, and is not new.
followed AS (
    SELECT
        *,
        gained > 0 AND (record_id IS NULL OR sum(gained) OVER same_record > 0) AS has_come,
        if(gained > 0 AND NOT has_come, max(day) FILTER (gained < 0) OVER same_record, NULL) AS moved_from
    FROM changed
    WINDOW same_record AS (PARTITION BY condition, kind, record_id)
),

-- With no report date, history is known by coming in bulk.
histories AS (
    SELECT condition, kind, true AS comes_with_history
    FROM followed
    WHERE has_come AND report_date IS NULL AND day < {{ history_until }}
    GROUP BY condition, kind
    HAVING count(DISTINCT day) > {{ few_days }}
)

SELECT
    condition, kind, period AS counted_in, area, day, gained, report_date, moved_from,
    has_come AND coalesce(report_date >= {{ history_until }}, day >= {{ recent_from }} OR comes_with_history IS NULL)
        AS is_new
FROM followed
LEFT JOIN histories USING (condition, kind)
