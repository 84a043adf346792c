-- One row for each record that has come, gone or moved between two looks at the records.
WITH signed AS (
    SELECT condition, kind, area, day, record_id, cases, report_date FROM {{ tonight }} WHERE day >= {{ first_day }}
    UNION ALL
    SELECT condition, kind, area, day, record_id, -cases, NULL FROM {{ before }} WHERE day >= {{ first_day }}
),

changed AS (
    SELECT condition, kind, area, day, record_id, sum(cases) AS gained, max(report_date) AS report_date
    FROM signed
    GROUP BY ALL
    HAVING sum(cases) <> 0
)

SELECT
    condition, kind, area, day, gained, report_date,
    gained > 0
        -- A case whose date or area was corrected has moved, and is not new.
        AND (record_id IS NULL OR sum(gained) OVER (PARTITION BY condition, kind, record_id) > 0)
        AND coalesce(report_date >= {{ history_until }}, true)
        AS is_new
FROM changed
