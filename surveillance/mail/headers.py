"""The headers of every mail that the program sends."""

from datetime import UTC, datetime
from email.message import EmailMessage
from email.utils import format_datetime, make_msgid

from surveillance.core.formats import one_line
from surveillance.mail.smtp import bare


def new_mail(sender: str, recipients: list[str], subject: object) -> EmailMessage:
    """A mail that has its headers, and no content yet."""
    mail = EmailMessage()
    mail["Subject"] = one_line(subject)
    mail["From"] = sender
    mail["To"] = ", ".join(recipients) or "undisclosed-recipients:;"
    mail["Date"] = format_datetime(datetime.now(UTC))
    mail["Message-ID"] = new_id(sender)
    mail["Auto-Submitted"] = "auto-generated"  # so that nobody's out-of-office answers it
    return mail


def new_id(sender: str) -> str:
    """An id for a mail, or for a picture in one."""
    domain = bare(sender).rpartition("@")[2]
    try:
        return make_msgid(domain=domain.encode("idna").decode())
    except UnicodeError:  # no such domain can exist, which is for the server to say
        return make_msgid(domain="surveillance.invalid")
