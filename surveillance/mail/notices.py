"""Short mails that go straight to the server, without the outbox: word of a failure, and the test mail."""

import socket
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from typing import Any

from surveillance.core.errors import InputError
from surveillance.core.formats import one_line
from surveillance.core.options import parse
from surveillance.mail.outbox import addresses
from surveillance.mail.smtp import Receipt, bare, on_the_wire, send
from surveillance.settings import Settings
from surveillance.settings.email import Email
from surveillance.text.pages import render


def send_notice(email: Email, subject: object, template: str, **context: Any) -> dict[str, Receipt]:
    recipients = list(dict.fromkeys(map(bare, email.to)))
    message = EmailMessage()
    message["Subject"] = one_line(subject)
    message["From"] = email.sender
    message["To"] = ", ".join(recipients)
    message["Date"] = formatdate(localtime=True)
    message["Message-ID"] = make_msgid(domain=bare(email.sender).rpartition("@")[2])
    message["Auto-Submitted"] = "auto-generated"
    text = render(f"mail/{template}.txt.j2", machine=socket.gethostname(), **context)
    message.set_content(text.encode(errors="replace").decode())  # a path may hold bytes that are not text
    return send(email, on_the_wire(message), recipients)


def send_test_mail(settings: Settings, to: list[str]) -> dict[str, Receipt]:
    """Mail these addresses, or with none everyone in the settings."""
    if settings.email is None:
        raise InputError("surveillance.toml has no [email], so there is no server to test.")
    email = parse(Email, settings.email.model_dump() | {"to": to or addresses(settings)}, "test-mail")
    return send_notice(email, f"{settings.site.name}: test mail", "test", site=settings.site.name)
