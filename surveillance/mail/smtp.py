"""Handing one mail to an SMTP server, and saying in words what became of it."""

import os
import smtplib
import socket
import ssl
from base64 import b64encode
from contextlib import closing, suppress
from dataclasses import dataclass
from email import policy
from email.message import EmailMessage
from typing import Literal

from surveillance.core.formats import one_line
from surveillance.settings.email import Email

# These ask for a login or for encryption. Once the settings are mended, the same mail will go through.
_LOGIN_CODES = (530, 534, 535, 538)


@dataclass(frozen=True)
class Receipt:
    """What became of a mail for one recipient. Deferred and unreachable are worth another try; refused is not."""

    outcome: Literal["sent", "deferred", "unreachable", "refused"]
    reason: str


class _SettingsError(Exception):
    """The mail cannot be sent with these settings."""


def bare(address: str) -> str:
    """The address without its owner's name, and with its domain in lower case."""
    mailbox, _, domain = address.rpartition("<")[2].removesuffix(">").rpartition("@")
    return f"{mailbox}@{domain.lower()}"


def on_the_wire(message: EmailMessage) -> bytes:
    """The message in seven bits with CRLF line ends, which every server takes."""
    return message.as_bytes(policy=policy.SMTP.clone(cte_type="7bit"))


def send(email: Email, message: bytes, recipients: list[str]) -> dict[str, Receipt]:
    """A receipt for each recipient, which is a bare address. No fault of the network or the server is raised."""
    receipts: dict[str, Receipt] = {}
    try:
        with closing(_connect(email)) as server:
            _introduce(server, email)
            _hand_over(server, bare(email.sender), message, recipients, receipts)
            with suppress(OSError):  # the mail's fate is settled, however the server says goodbye
                server.quit()
    except (OSError, UnicodeError, _SettingsError) as fault:
        return dict.fromkeys(recipients, Receipt("unreachable", _explain(fault, email))) | receipts
    return receipts


def _trust(email: Email) -> ssl.SSLContext:
    context = ssl.create_default_context()
    if email.ca_file:
        try:
            context.load_verify_locations(email.ca_file)
        except OSError:
            raise _SettingsError(f"ca_file, {email.ca_file}, is not a PEM file that can be read.") from None
    return context


def _connect(email: Email) -> smtplib.SMTP:
    if email.security == "tls":
        return smtplib.SMTP_SSL(*email.server, timeout=email.timeout_seconds, context=_trust(email))
    return smtplib.SMTP(*email.server, timeout=email.timeout_seconds)


def _introduce(server: smtplib.SMTP, email: Email) -> None:
    server.ehlo_or_helo_if_needed()
    if email.security == "starttls":
        if not server.has_extn("starttls"):
            raise _SettingsError('The server does not offer STARTTLS. Check the port, or set security = "none".')
        server.starttls(context=_trust(email))
        server.ehlo_or_helo_if_needed()
    if email.user is None or email.password_env is None:
        return
    if not (password := os.environ.get(email.password_env)):
        raise _SettingsError("The environment variable that password_env names is not set where the program runs.")
    if not server.has_extn("auth"):
        raise _SettingsError('The server offers no login here. Check security and the port, or remove "user".')
    if (email.user + password).isascii():
        server.login(email.user, password)
        return
    # smtplib logs in with ASCII only, though the standard has UTF-8.
    code, reply = server.docmd("AUTH PLAIN", b64encode(f"\0{email.user}\0{password}".encode()).decode())
    if code != 235:
        raise smtplib.SMTPAuthenticationError(code, reply)


def _hand_over(
    server: smtplib.SMTP, sender: str, message: bytes, recipients: list[str], receipts: dict[str, Receipt]
) -> None:
    """Fills `receipts` as it goes, so that they outlast a dropped connection."""
    international = server.has_extn("smtputf8") and not "".join([sender, *recipients]).isascii()
    code, reply = server.mail(sender, ["SMTPUTF8"] if international else [])
    if code != 250:
        receipts.update(dict.fromkeys(recipients, _turned_down(f"mail from {sender}", code, reply)))
        return
    for address in recipients:
        if not (international or address.isascii()):
            receipts[address] = Receipt("refused", "The server takes no address with letters outside ASCII.")
            continue
        code, reply = server.rcpt(address)
        if code not in (250, 251):
            receipts[address] = _turned_down("the address", code, reply)
    if accepted := [address for address in recipients if address not in receipts]:
        try:
            code, reply = server.data(message)
        except smtplib.SMTPDataError as early:
            code, reply = early.smtp_code, early.smtp_error  # type: ignore[assignment]
        sent = Receipt("sent", "The server accepted the mail.")
        receipts.update(dict.fromkeys(accepted, sent if code == 250 else _turned_down("the mail", code, reply)))


def _quoted(code: int, reply: bytes | str) -> str:
    text = reply.decode(errors="replace") if isinstance(reply, bytes) else reply
    return f'"{code} {"".join(filter(str.isprintable, one_line(text)))[:200]}"'


def _turned_down(what: str, code: int, reply: bytes | str) -> Receipt:
    said = _quoted(code, reply)
    if code in _LOGIN_CODES:
        advice = "Check user, password_env and security."
        return Receipt("unreachable", f"The server wants a login or encryption: {said}. {advice}")
    if 500 <= code < 600:
        return Receipt("refused", f"The server refused {what}: {said}.")
    return Receipt("deferred", f"The server put off {what}: {said}.")


def _explain(fault: Exception, email: Email) -> str:
    server = "{}:{}".format(*email.server)
    # smtplib reports a silent server as one that hung up.
    if isinstance(fault, TimeoutError) or isinstance(fault.__context__, TimeoutError):
        return (
            f"{server} did not answer within {email.timeout_seconds:g} seconds. "
            'Check the port and any firewall; port 465 wants security = "tls".'
        )
    match fault:
        case _SettingsError():
            return str(fault)
        case ssl.SSLCertVerificationError():
            return (
                f"The certificate of {server} is not trusted: {fault.verify_message.rstrip('.')}. "
                "Use the host name that it bears; if your own authority signed it, set ca_file."
            )
        case ssl.SSLError():
            return f'{server} would not agree on encryption ({fault.reason}). Port 587 wants security = "starttls".'
        case smtplib.SMTPAuthenticationError():
            said = _quoted(fault.smtp_code, fault.smtp_error)
            return f"{server} refused the login: {said}. Check the user and the password."
        case smtplib.SMTPResponseException():
            return f"{server} would not take mail: {_quoted(fault.smtp_code, fault.smtp_error)}."
        case smtplib.SMTPServerDisconnected():
            return f"{server} hung up."
        case socket.gaierror():
            return f'No server named "{email.host}" could be found. Check the host and the network.'
        case ConnectionRefusedError():
            return f"{server} refused the connection. Check the host and port, and that the server is up."
        case UnicodeError():
            return f"The host or the sender's address has letters that {server} cannot take."
    return f"Could not talk to {server}: {str(getattr(fault, 'strerror', None) or fault).rstrip('.')}."
