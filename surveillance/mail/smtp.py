"""Handing one mail to an SMTP server."""

import os
import smtplib
import ssl
from base64 import b64encode
from collections.abc import Iterator
from contextlib import closing, suppress
from email import policy
from email.message import EmailMessage

from surveillance.core.errors import SettingError
from surveillance.core.messages import Message
from surveillance.mail.receipts import NOT_ASCII, SENT, Receipt, turned_down, unreachable
from surveillance.settings.email import Email

_OK = 250
_WILL_FORWARD = 251
_LOGGED_IN = 235


def bare(address: str) -> str:
    """The address without its owner's name, and with its domain in lower case."""
    without_name = address.rpartition("<")[2].removesuffix(">")
    mailbox, _, domain = without_name.rpartition("@")
    return f"{mailbox}@{domain.lower()}"


def on_the_wire(message: EmailMessage) -> bytes:
    """The message in seven bits with CRLF line ends, which every server takes."""
    return message.as_bytes(policy=policy.SMTP.clone(cte_type="7bit"))


def send(email: Email, message: bytes, recipients: list[str]) -> dict[str, Receipt]:
    """A receipt for each recipient, which is a bare address. No fault of the network or the server is raised."""
    receipts: dict[str, Receipt] = {}
    try:
        with closing(_connect(email)) as server:
            _greet(server, email)
            _log_in(server, email)
            # One by one, so that the answers so far outlast a dropped connection.
            for address, receipt in _hand_over(server, bare(email.sender), message, recipients):
                receipts[address] = receipt
            with suppress(OSError):  # the mail's fate is settled, however the server says goodbye
                server.quit()
    except (OSError, UnicodeError, SettingError) as fault:
        return dict.fromkeys(recipients, unreachable(fault, email)) | receipts
    return receipts


def _connect(email: Email) -> smtplib.SMTP:
    if email.security == "tls":
        return smtplib.SMTP_SSL(*email.server, timeout=email.timeout_seconds, context=_trusted_authorities(email))
    return smtplib.SMTP(*email.server, timeout=email.timeout_seconds)


def _trusted_authorities(email: Email) -> ssl.SSLContext:
    context = ssl.create_default_context()
    if email.ca_file:
        try:
            context.load_verify_locations(email.ca_file)
        except OSError:
            raise SettingError(
                Message(
                    "mail_ca_file_unread", "ca_file, {file}, is not a PEM file that can be read.", file=email.ca_file
                )
            ) from None
    return context


def _greet(server: smtplib.SMTP, email: Email) -> None:
    server.ehlo_or_helo_if_needed()
    if email.security != "starttls":
        return
    if not server.has_extn("starttls"):
        raise SettingError(
            Message("mail_no_starttls", 'The server does not offer STARTTLS. Check the port, or set security = "none".')
        )
    server.starttls(context=_trusted_authorities(email))
    server.ehlo_or_helo_if_needed()


def _log_in(server: smtplib.SMTP, email: Email) -> None:
    if email.user is None or email.password_env is None:
        return
    password = os.environ.get(email.password_env)
    if not password:
        raise SettingError(
            Message(
                "mail_password_unset",
                "The environment variable that password_env names is not set where the program runs.",
            )
        )
    if not server.has_extn("auth"):
        raise SettingError(
            Message("mail_no_login", 'The server offers no login here. Check security and the port, or remove "user".')
        )
    if (email.user + password).isascii():
        server.login(email.user, password)
        return
    # smtplib logs in with ASCII only, though the standard has UTF-8.
    login = b64encode(f"\0{email.user}\0{password}".encode()).decode()
    code, reply = server.docmd("AUTH PLAIN", login)
    if code != _LOGGED_IN:
        raise smtplib.SMTPAuthenticationError(code, reply)


def _hand_over(
    server: smtplib.SMTP, sender: str, message: bytes, recipients: list[str]
) -> Iterator[tuple[str, Receipt]]:
    """Name the sender, then each recipient, then give the mail. Yields each receipt as soon as it is known."""
    all_ascii = all(address.isascii() for address in (sender, *recipients))
    in_utf8 = server.has_extn("smtputf8") and not all_ascii
    code, reply = server.mail(sender, ["SMTPUTF8"] if in_utf8 else [])
    if code != _OK:
        receipt = turned_down(Message("mail_from", "mail from {sender}", sender=sender), code, reply)
        yield from dict.fromkeys(recipients, receipt).items()
        return

    accepted = []
    for address in recipients:
        if not (in_utf8 or address.isascii()):
            yield address, NOT_ASCII
            continue
        code, reply = server.rcpt(address)
        if code in (_OK, _WILL_FORWARD):
            accepted.append(address)
        else:
            yield address, turned_down(Message("mail_the_address", "the address"), code, reply)

    if accepted:
        yield from dict.fromkeys(accepted, _give_content(server, message)).items()


def _give_content(server: smtplib.SMTP, message: bytes) -> Receipt:
    the_mail = Message("mail_the_mail", "the mail")
    try:
        code, reply = server.data(message)
    except smtplib.SMTPDataError as before_reading_it:
        return turned_down(the_mail, before_reading_it.smtp_code, before_reading_it.smtp_error)
    return SENT if code == _OK else turned_down(the_mail, code, reply)
