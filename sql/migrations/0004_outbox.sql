-- Mail is stored with the night that wrote it, and sent afterwards, so that a crash or a server that is down loses none.

CREATE TABLE outbox (
    mail_id INTEGER NOT NULL,
    run_id INTEGER NOT NULL,
    as_of DATE NOT NULL,
    queued_at TIMESTAMP NOT NULL,
    subject VARCHAR NOT NULL,
    recipients VARCHAR[] NOT NULL,
    fingerprint VARCHAR NOT NULL,
    message BLOB
);
COMMENT ON TABLE outbox IS 'One row for each bulletin queued for mailing. The table deliveries says what became of it.';
COMMENT ON COLUMN outbox.mail_id IS 'Counts up from 1.';
COMMENT ON COLUMN outbox.run_id IS 'The run that wrote it.';
COMMENT ON COLUMN outbox.as_of IS 'The date of the bulletin.';
COMMENT ON COLUMN outbox.queued_at IS 'When, in UTC.';
COMMENT ON COLUMN outbox.subject IS 'The subject line.';
COMMENT ON COLUMN outbox.recipients IS 'The addresses that it was written for.';
COMMENT ON COLUMN outbox.fingerprint IS 'A digest of what it says, by which a night that is run again knows not to repeat it.';
COMMENT ON COLUMN outbox.message IS 'The mail itself. Blank once nobody is waiting for it.';

CREATE TABLE deliveries (
    mail_id INTEGER NOT NULL,
    recipient VARCHAR NOT NULL,
    status VARCHAR NOT NULL,
    attempts INTEGER NOT NULL,
    last_attempt_at TIMESTAMP,
    reason VARCHAR
);
COMMENT ON TABLE deliveries IS 'One row for each mail and recipient.';
COMMENT ON COLUMN deliveries.mail_id IS 'The mail in the outbox.';
COMMENT ON COLUMN deliveries.recipient IS 'The address.';
COMMENT ON COLUMN deliveries.status IS 'waiting, sent, refused, given_up, superseded (by a newer bulletin of that date) or withdrawn (the address left the settings).';
COMMENT ON COLUMN deliveries.attempts IS 'How many times it was tried.';
COMMENT ON COLUMN deliveries.last_attempt_at IS 'When it was last tried, in UTC.';
COMMENT ON COLUMN deliveries.reason IS 'What happened then, in words.';
