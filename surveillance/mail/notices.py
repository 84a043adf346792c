"""Short mails that go straight to the server, without the outbox: word of a failure, and the test mail."""

import socket
from dataclasses import dataclass

from surveillance.core.errors import InputError
from surveillance.core.messages import Message
from surveillance.core.options import parse
from surveillance.mail.headers import new_mail
from surveillance.mail.outbox import addresses
from surveillance.mail.receipts import Receipt
from surveillance.mail.smtp import bare, on_the_wire, send
from surveillance.settings import Settings
from surveillance.settings.email import Email
from surveillance.text.pages import render


@dataclass(frozen=True)
class MailTest:
    """What became of a test mail."""

    answers: dict[str, str]
    """For each address, in a sentence."""
    failed: tuple[str, ...]
    """The addresses for which the server did not take it."""

    def __str__(self) -> str:
        return "\n".join(f"{address}: {answer}" for address, answer in self.answers.items())


def send_notice(email: Email, subject: Message, template: str, **values: object) -> dict[str, Receipt]:
    """Fill reports/mail/`template`.txt.j2, and send it to everyone in `email.to`."""
    recipients = list(dict.fromkeys(map(bare, email.to)))
    text = render(f"mail/{template}.txt.j2", machine=socket.gethostname(), **values)
    mail = new_mail(email.sender, recipients, subject)
    mail.set_content(text.encode(errors="replace").decode())  # a path may hold bytes that are not text
    return send(email, on_the_wire(mail), recipients)


def send_test_mail(settings: Settings, to: list[str]) -> MailTest:
    """Mail these addresses, or with none everyone in the settings."""
    if settings.email is None:
        raise InputError(
            Message("no_mail_settings", "surveillance.toml has no [email], so there is no server to test.")
        )
    readdressed = settings.email.model_dump() | {"to": to or addresses(settings)}
    email = parse(Email, readdressed, "test-mail")
    subject = Message("test_mail_subject", "{site}: test mail", site=settings.site.name)
    receipts = send_notice(email, subject, "test", site=settings.site.name)
    return MailTest(
        answers={address: str(receipt.reason) for address, receipt in receipts.items()},
        failed=tuple(address for address, receipt in receipts.items() if receipt.outcome != "sent"),
    )
