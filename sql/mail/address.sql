-- Address a new mail to those who are due it, in place of any edition of that date that they still wait for.
UPDATE deliveries SET status = 'superseded'
WHERE status = 'waiting' AND list_contains({{ due }}, recipient) AND mail_id IN (
    SELECT mail_id FROM outbox
    WHERE as_of = {{ as_of }} AND (recipients = {{ recipients }} OR list_contains({{ fingerprints }}, fingerprint))
);

INSERT INTO deliveries (mail_id, recipient, status, attempts)
SELECT {{ mail_id }}, unnest({{ due }}), 'waiting', 0;
