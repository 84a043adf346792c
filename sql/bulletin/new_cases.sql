-- One row for each key of these changes: how many new cases they brought, and their dates, as NewCases has them.
SELECT
    {{ key | name }},
    {
        cases: sum(new_cases)::BIGINT,
        first_period: min(period_start),
        first_onset: min(first_onset),
        last_onset: max(last_onset),
        first_report: min(first_report),
        last_report: max(last_report)
    } AS new_cases
FROM {{ changes }}
WHERE new_cases > 0
GROUP BY {{ key | name }}
