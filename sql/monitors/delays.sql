-- The last year's cases of a condition, or of all, counted by days since onset and days from onset to report.
WITH reported AS (
    SELECT onset_date, greatest(report_date, onset_date) AS report_day
    FROM {{ snapshot.cases }}
    WHERE report_date IS NOT NULL
        AND onset_date > {{ snapshot.as_of }} - 365
        {% if condition != "*" %}
        AND condition IN (
            SELECT condition FROM {{ snapshot.recorded_conditions }}
            WHERE condition_key(condition) = condition_key({{ condition }})
        )
        {% endif %}
        -- Where tallies cover the latest periods, the line list's delays say nothing about them.
        AND condition NOT IN (SELECT condition FROM {{ snapshot.counts }} WHERE period_end > {{ snapshot.as_of }} - 35)
),

-- A night that runs before dawn has none of that day's reports.
latest AS (
    SELECT greatest(max(report_day), {{ snapshot.as_of }} - 1) AS last_report_day FROM reported
)

SELECT
    last_report_day,
    last_report_day - onset_date AS age,
    report_day - onset_date AS delay,
    count(*) AS cases
FROM reported
CROSS JOIN latest
GROUP BY ALL
ORDER BY ALL
