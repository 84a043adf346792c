-- A batch's verdicts join those before, with what else their series knew of each period.
{% if batch == 0 %}
CREATE OR REPLACE TEMP TABLE monitor_verdicts AS
{% else %}
INSERT INTO monitor_verdicts
{% endif %}
WITH periods AS (
    SELECT unnest({{ starts }}) AS period_start, {{ before }} + generate_subscripts({{ starts }}, 1) AS position
),

remarks AS (
    SELECT condition, area, period_start, isfinite(supplied[position]) AS supplied,
        TRY_CAST(areas_unknown[position] AS INTEGER) AS areas_unknown
    FROM series
    CROSS JOIN periods
    WHERE series.supplied IS NOT NULL OR series.areas_unknown IS NOT NULL
)

SELECT verdicts.*, coalesce(supplied, false) AS supplied, areas_unknown
FROM verdicts
LEFT JOIN remarks USING (condition, area, period_start)
