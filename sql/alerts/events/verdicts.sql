-- One row for each period of each series that these alerts are on, and of their totals: its newest figures.
-- A monitor's clusters of one period share no case, so they add up to one series, whose name is empty.
WITH nights AS NOT MATERIALIZED (
    SELECT *, NULL::INTEGER AS run_id, {{ as_of }} AS as_of FROM {{ signals }}
    UNION ALL BY NAME
    SELECT stored.*, as_of FROM {{ stored_signals }} AS stored JOIN runs USING (run_id) WHERE NOT rehearsal
),

wanted AS (
    SELECT DISTINCT monitor, condition, period, unnest([if(cluster_start IS NULL, area, ''), 'all']) AS series
    FROM {{ alerts }}
),

-- It does not read `nights`, or DuckDB would hold every stored signal in memory to do so twice.
newest AS (
    SELECT monitor, condition, area AS series FROM {{ signals }}
    UNION
    SELECT monitor, condition, area
    FROM {{ stored_signals }}
    WHERE run_id = (
        SELECT max(run_id)
        FROM {{ stored_signals }}
        WHERE run_id IN (SELECT run_id FROM runs WHERE NOT rehearsal) AND NOT EXISTS (FROM {{ signals }})
    )
),

-- A series that the newest run no longer has was renamed or regrouped, and its cases are now in another.
still_there AS (
    SELECT *
    FROM wanted
    WHERE series = ''
        OR (monitor, condition, series) IN (FROM newest)
        OR (monitor, condition) NOT IN (SELECT monitor, condition FROM newest)
),

judged AS (
    SELECT *, if(cluster_start IS NULL, area, '') AS series, level IN ('alert', 'action') AS has_signalled
    FROM nights
    WHERE method <> 'kulldorff' OR has_signalled
),

each_run AS (
    SELECT
        monitor, condition, period, series, period_start, period_end, run_id, as_of,
        if(series = '', sum(observed), max(observed))::BIGINT AS observed,
        if(series = '', sum(expected), first(
            expected ORDER BY expected IS NULL, NOT has_signalled, list_position({{ methods }}, method)
        )) AS expected,
        max(statistic) FILTER (method = 'rule' AND has_signalled)::BIGINT AS in_rules_window,
        min(cluster_start) AS cluster_start
    FROM judged
    SEMI JOIN still_there USING (monitor, condition, period, series)
    GROUP BY monitor, condition, period, series, period_start, period_end, run_id, as_of
)

SELECT
    * EXCLUDE (run_id, as_of),
    -- What was known of it one period ago, or for days a week ago. Reports take time, and only like compares with like.
    arg_max(observed, run_id) FILTER (
        period_end < as_of AND as_of <= {{ as_of }} - greatest(7, period_end - period_start + 1)::INTEGER
    ) OVER its_runs AS observed_earlier
FROM each_run
WINDOW its_runs AS (PARTITION BY monitor, condition, period, series, period_start)
QUALIFY row_number() OVER (its_runs ORDER BY run_id DESC NULLS FIRST) = 1
