-- One row: how much of a monitor's latest whole period was assessed.
-- A series that began after it, and has signalled on the running period, has been assessed too.
WITH latest AS (
    SELECT *
    FROM {{ signals }}
    WHERE monitor = {{ monitor }} AND period_start >= {{ last_period }}
),

-- A cluster is no series, unless the monitor has nothing else to show.
series AS (
    SELECT condition, area, bool_or(level <> 'not_assessed') AS is_assessed
    FROM latest
    WHERE cluster_areas IS NULL OR NOT EXISTS (FROM latest AS others WHERE others.cluster_areas IS NULL)
    GROUP BY ALL
)

SELECT
    {{ last_period }} AS last_period,
    (SELECT min(period_end) FROM latest) AS last_day,
    EXISTS (FROM latest WHERE period_start > {{ last_period }}) AS running_signals,
    count(*) AS series,
    count(*) FILTER (is_assessed) AS assessed,
    count(DISTINCT condition) AS conditions,
    min(condition) AS first_condition
FROM series
