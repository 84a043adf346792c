-- No rows, in the columns of periods.sql.
SELECT
    NULL::VARCHAR AS monitor, NULL::VARCHAR AS condition, NULL::VARCHAR AS area, NULL::DATE AS period_start,
    NULL::BIGINT AS gained, NULL::BIGINT AS new_cases,
    NULL::DATE AS first_onset, NULL::DATE AS last_onset, NULL::DATE AS first_report, NULL::DATE AS last_report,
    NULL::DATE AS moved_from, NULL::BOOLEAN AS is_recent, NULL::DATE AS rule_until
LIMIT 0
