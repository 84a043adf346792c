-- One row for each section of a bulletin on these monitors: how many alerts it has, and a digest of them all.
SELECT
    section,
    count(*) AS total,
    count(*) FILTER (level = 'action') AS actions,
    count(*) FILTER (is_news) AS news,
    bit_xor(hash(alert_id, level, status, last_period, observed)) AS digest,
    coalesce(bit_xor(hash(alert_id, is_raised_again, new_cases.cases)) FILTER (is_news), 0) AS digest_of_news
FROM {{ reported_alerts }}
WHERE list_contains({{ monitors }}::VARCHAR[], monitor)
GROUP BY section
