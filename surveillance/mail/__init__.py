"""Mail: the outbox, the SMTP server, and short notices that skip the outbox."""
