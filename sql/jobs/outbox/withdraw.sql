-- Somebody who has left the settings gets no more mail, old or new.
UPDATE deliveries SET status = 'withdrawn'
WHERE status = 'waiting' AND NOT list_contains({{ addresses }}::VARCHAR[], recipient)
