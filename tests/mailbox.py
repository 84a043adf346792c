"""A real SMTP server on loopback."""

import socket
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Mailbox:
    """Keeps what arrives in `messages`, and whom each was for in `recipients`. Options go to aiosmtpd."""

    def __init__(self, port=None, **options):
        self.port = port or free_port()
        self.messages, self.recipients = [], []
        self.controller = Controller(self, hostname="127.0.0.1", port=self.port, server_hostname="localhost", **options)

    def __enter__(self):
        self.controller.start()
        return self

    def __exit__(self, *_):
        self.controller.stop()

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        self.recipients.append(envelope.rcpt_tos)
        return "250 OK"

    @property
    def toml(self):
        return f"""
[email]
host = "127.0.0.1"
port = {self.port}
security = "none"
from = "surveillance@example.org"
to = ["duty@example.org"]
"""
