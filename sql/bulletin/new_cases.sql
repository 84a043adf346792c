-- One row for each open alert that has had new cases since its monitor last looked: how many, and their dates.
SELECT
    alert.alert_id,
    sum(new_cases)::BIGINT AS cases,
    min(period_start) AS first_period,
    min(first_onset) AS first_onset,
    max(last_onset) AS last_onset,
    min(first_report) AS first_report,
    max(last_report) AS last_report
FROM {{ alerts }} AS alert
JOIN {{ changes }} AS change USING (monitor, condition, area)
WHERE status <> 'ended'
    AND new_cases > 0
    AND period_start <= alert.last_period
    AND if(list_contains(methods, 'rule'), rule_until, period_start) >= alert.first_period
GROUP BY alert.alert_id
