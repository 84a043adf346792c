"""A real SMTP server on loopback."""

import asyncio
import socket
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def email_table(port):
    return f"""
[email]
host = "127.0.0.1"
port = {port}
security = "none"
from = "surveillance@example.org"
to = ["duty@example.org"]
"""


class Mailbox:
    """Keeps what arrives in `messages`, and whom each was for in `recipients`. Options go to aiosmtpd.

    `answers` makes it misbehave: it maps "MAIL", "DATA" or a recipient to the reply to give.
    With `hangs`, it keeps a mail but never says so.
    """

    def __init__(self, port=None, **options):
        self.port = port or free_port()
        self.messages, self.recipients = [], []
        self.answers, self.hangs = {}, False
        self.controller = Controller(self, hostname="127.0.0.1", port=self.port, server_hostname="localhost", **options)

    def __enter__(self):
        self.controller.start()
        return self

    def __exit__(self, *_):
        self.controller.stop()

    async def handle_MAIL(self, server, session, envelope, address, options):  # noqa: N802
        if "MAIL" not in self.answers:
            envelope.mail_from = address
        return self.answers.get("MAIL", "250 OK")

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address not in self.answers:
            envelope.rcpt_tos.append(address)
        return self.answers.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if "DATA" in self.answers:
            return self.answers["DATA"]
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        self.recipients.append(envelope.rcpt_tos)
        while self.hangs:
            await asyncio.sleep(0.05)
        return "250 OK"

    @property
    def toml(self):
        return email_table(self.port)
