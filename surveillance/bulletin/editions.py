"""One bulletin in its two forms: a page that stands alone, and a mail."""

from datetime import UTC, datetime
from email.message import EmailMessage
from email.utils import format_datetime, make_msgid, parseaddr
from typing import Any

import css_inline

from surveillance.bulletin import phrases
from surveillance.bulletin.chart import alert_chart
from surveillance.bulletin.content import Bulletin
from surveillance.bulletin.phrases import Mask
from surveillance.text.pages import data_uri, render


class Press:
    """Prints a night's bulletins, drawing each chart once however many of them carry it."""

    def __init__(self) -> None:
        self._drawn: dict[tuple[int, Mask], bytes] = {}

    def page(self, bulletin: Bulletin) -> str:
        """It stays on the site, so nothing in it is masked."""
        sources = {alert_id: data_uri(picture) for alert_id, picture in self._charts(bulletin, Mask()).items()}
        return _fill("page.html.j2", bulletin, Mask(), sources=sources, is_mail=False)

    def mail(self, bulletin: Bulletin, sender: str, recipients: list[str], mask: Mask) -> EmailMessage:
        domain = parseaddr(sender)[1].rpartition("@")[2].encode("idna").decode()
        pictures = self._charts(bulletin, mask)
        content_ids = {alert_id: make_msgid(domain=domain) for alert_id in pictures}
        sources = {alert_id: f"cid:{content_id.strip('<>')}" for alert_id, content_id in content_ids.items()}
        html = _fill("page.html.j2", bulletin, mask, sources=sources, is_mail=True)

        message = EmailMessage()
        message["Subject"] = bulletin.subject
        message["From"] = sender
        message["To"] = ", ".join(recipients) or "undisclosed-recipients:;"
        message["Date"] = format_datetime(datetime.now(UTC))
        message["Message-ID"] = make_msgid(domain=domain)
        message["Auto-Submitted"] = "auto-generated"  # so that nobody's out-of-office answers it
        message.set_content(_fill("mail.txt.j2", bulletin, mask), cte="quoted-printable")
        # Mail clients drop <style>, so each rule is written onto its elements.
        message.add_alternative(
            css_inline.inline(html, load_remote_stylesheets=False), subtype="html", cte="quoted-printable"
        )
        *_, rich = message.iter_parts()
        for alert_id, picture in pictures.items():
            name = f"alert-{alert_id}.png"
            rich.add_related(picture, "image", "png", cid=content_ids[alert_id], filename=name, disposition="inline")
        return message

    def _charts(self, bulletin: Bulletin, mask: Mask) -> dict[int, bytes]:
        charted = [(alert, alert.course) for alert in bulletin.open.named if alert.course]
        for alert, course in charted:
            if (alert.alert_id, mask) not in self._drawn:
                self._drawn[alert.alert_id, mask] = alert_chart(alert, course, bulletin.as_of, mask)
        return {alert.alert_id: self._drawn[alert.alert_id, mask] for alert, _ in charted}


def _fill(template: str, bulletin: Bulletin, mask: Mask, **context: Any) -> str:
    in_full = bulletin.open.named[: bulletin.paragraphs]
    in_brief = bulletin.open.named[bulletin.paragraphs :]
    return render(
        f"bulletin/{template}",
        bulletin=bulletin,
        in_full=in_full,
        in_brief=in_brief,
        mask=mask,
        phrases=phrases,
        **context,
    )
