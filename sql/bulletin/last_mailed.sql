-- The last night whose bulletin was queued for these recipients.
SELECT max(as_of) FROM outbox WHERE list_has_all(recipients, {{ recipients }}::VARCHAR[])
