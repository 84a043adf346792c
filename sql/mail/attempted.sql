UPDATE deliveries
SET status = {{ status }}, attempts = attempts + 1, last_attempt_at = {{ at }}, reason = {{ reason }}
WHERE mail_id = {{ mail_id }} AND list_contains({{ recipients }}, recipient)
