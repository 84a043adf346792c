-- Mail for somebody who has left the settings is held a while, as a slip in the settings may be all that it is.
UPDATE deliveries SET status = 'withdrawn'
WHERE status = 'waiting' AND NOT list_contains({{ addresses }}::VARCHAR[], recipient)
    AND mail_id IN (SELECT mail_id FROM outbox WHERE queued_at < {{ queued_before }})
