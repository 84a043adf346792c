-- The alerts that tonight's bulletin speaks of: the first of each section, with the sections' totals.
WITH latest AS (
    SELECT monitor, condition, area, max(period_start) AS latest_period,
        max(period_start) FILTER (level <> 'not_assessed') AS latest_assessed
    FROM night_signals
    GROUP BY ALL
),

told AS (
    SELECT night_alerts.*, names.name AS area_name, muted_until,
        CASE WHEN status = 'ended' THEN 'ended' WHEN muted_until >= {{ as_of }} THEN 'muted' ELSE 'open' END AS section,
        coalesce(escalated_on = {{ as_of }}, false) AS has_grown,
        status = 'new' OR has_grown AS is_news,
        coalesce(latest_assessed > last_period, false) AS has_passed,
        cluster_areas IS NULL AND NOT has_passed AND latest_assessed IS DISTINCT FROM coalesce(latest_period, last_period)
            AS is_unassessed
    FROM night_alerts
    LEFT JOIN latest USING (monitor, condition, area)
    LEFT JOIN (SELECT area, name FROM areas) AS names USING (area)
    LEFT JOIN (SELECT * FROM muted_series WHERE NOT {{ rehearsal }}) USING (monitor, condition, area)
    WHERE list_contains({{ monitors }}::VARCHAR[], monitor)
        AND outcome IS NULL
        AND (status <> 'ended' OR ended_on = {{ as_of }})
),

-- Each condition's strongest alert goes first, so that one wide outbreak does not crowd out another.
ranked AS (
    SELECT *, row_number() OVER (
        PARTITION BY section, condition, level ORDER BY acknowledged_by IS NOT NULL, recurrence_days DESC, alert_id
    ) = 1 AS leads_its_condition
    FROM told
)

SELECT *,
    count(*) OVER whole AS in_section,
    count(*) FILTER (level = 'action') OVER whole AS actions_in_section,
    count(*) FILTER (is_news) OVER whole AS news_in_section,
    bit_xor(hash(alert_id, level, status, last_period, observed)) OVER whole AS digest,
    row_number() OVER (
        whole ORDER BY acknowledged_by IS NOT NULL, level, NOT leads_its_condition, has_passed, recurrence_days DESC, alert_id
    ) AS place
FROM ranked
WINDOW whole AS (PARTITION BY section)
QUALIFY place <= {{ most }}
ORDER BY section, place
