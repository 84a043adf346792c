-- One row for each mail that one of the addresses is waiting for, oldest first.
SELECT
    mail_id,
    as_of,
    queued_at,
    list(recipient ORDER BY recipient) AS recipients,
    arg_max(reason, last_attempt_at) AS reason
FROM {{ deliveries }}
JOIN {{ outbox }} USING (mail_id)
WHERE status = 'waiting' AND list_contains({{ addresses }}::VARCHAR[], recipient)
GROUP BY mail_id, as_of, queued_at
ORDER BY mail_id
