SELECT message FROM outbox WHERE mail_id = {{ mail_id }}
