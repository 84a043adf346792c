-- One row for each address that some bulletins will never reach, unless a mail written since then has reached it.
WITH mails AS (
    SELECT mail_id, as_of, queued_at, recipient, status, last_attempt_at, reason
    FROM {{ deliveries }}
    JOIN {{ outbox }} USING (mail_id)
    WHERE list_contains({{ addresses }}::VARCHAR[], recipient)
),

reached AS (
    SELECT recipient, max(queued_at) AS written_at
    FROM mails
    WHERE status = 'sent'
    GROUP BY recipient
)

SELECT
    recipient,
    count(DISTINCT as_of) AS bulletins,
    min(as_of) AS first_date,
    max(as_of) AS last_date,
    arg_max(reason, mail_id) AS reason
FROM mails
LEFT JOIN reached USING (recipient)
WHERE status IN ('refused', 'given_up') AND (written_at IS NULL OR written_at < last_attempt_at)
GROUP BY recipient
ORDER BY recipient
