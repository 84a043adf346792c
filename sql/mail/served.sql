-- Those of the recipients whose latest bulletin of this date says the same, and has reached them or still may.
SELECT recipient
FROM deliveries
JOIN outbox USING (mail_id)
WHERE as_of = {{ as_of }} AND list_contains({{ recipients }}, recipient)
    AND (recipients = {{ recipients }} OR list_contains({{ fingerprints }}, fingerprint))
GROUP BY recipient
HAVING arg_max(list_contains({{ fingerprints }}, fingerprint) AND status IN ('sent', 'waiting'), mail_id)
