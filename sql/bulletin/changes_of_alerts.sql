-- One row for each open alert and each change in a period that it counts.
SELECT alert.alert_id, change.*
FROM {{ alerts }} AS alert
JOIN {{ changes }} AS change USING (monitor, condition, area)
WHERE status <> 'ended'
    AND period_start <= last_period
    AND if(list_contains(methods, 'rule'), rule_until, period_start) >= first_period
