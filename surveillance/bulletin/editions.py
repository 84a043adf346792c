"""A night's bulletin in its forms: a page that stands alone, and a mail for each audience."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from email.message import EmailMessage
from hashlib import sha256

import css_inline

from surveillance.bulletin.assembly import Edition, assemble, with_charts
from surveillance.bulletin.audiences import Audience, audiences_of
from surveillance.bulletin.content import Bulletin
from surveillance.bulletin.fingerprint import fingerprint, fingerprint_in_format_5
from surveillance.bulletin.headline import headline_of, subject_of
from surveillance.bulletin.links import Links
from surveillance.bulletin.privacy import ON_SITE, privacy_of_mail
from surveillance.bulletin.results import NightResults
from surveillance.bulletin.words import Words
from surveillance.core.layout import Layout
from surveillance.core.messages import Message
from surveillance.core.problems import Outcome, Problem
from surveillance.mail.headers import new_mail, new_picture_id
from surveillance.mail.outbox import addresses
from surveillance.mail.smtp import on_the_wire
from surveillance.settings import Settings
from surveillance.text.pages import data_uri, render

NO_SENDER = "surveillance@localhost"  # for the mail that a site without [email] only saves
MOST_BYTES = 95_000  # with the headers that servers add, under the 100 KB at which mail is clipped


@dataclass(frozen=True)
class Mail:
    recipients: list[str]
    message: EmailMessage
    is_quiet: bool
    fingerprint: str
    older_fingerprints: tuple[str, ...] = ()


@dataclass(frozen=True)
class Editions:
    headline: Message
    page: str
    mails: list[Mail]
    linked_events: tuple[int, ...] = ()
    """Those whose pages, and whose conditions' pages, the bulletin links to."""


@dataclass(frozen=True)
class Draft:
    """All that the editions need of the store."""

    settings: Settings
    bulletins: dict[Edition, Bulletin]
    of_page: Edition
    of_mails: list[Edition]


def draft_editions(results: NightResults, layout: Layout) -> Outcome[Draft]:
    """A page that is served tells no more than the mail. A rehearsal has no mail."""
    settings = results.snapshot.settings
    privacy = privacy_of_mail(results.snapshot, results.monitors, layout)
    results = replace(results, problems=(*results.problems, *privacy.problems))

    audiences = audiences_of(results)
    of_page = Edition(audiences[0], privacy.result if settings.site.url else ON_SITE)
    of_mails = [] if results.rehearsal else [Edition(audience, privacy.result) for audience in audiences]
    assembled = assemble(results, [of_page, *of_mails], layout)
    return Outcome(Draft(settings, assembled.result, of_page, of_mails), (*privacy.problems, *assembled.problems))


def write_editions(draft: Draft, layout: Layout) -> Outcome[Editions]:
    """It asks nothing of the store, which another thread may be using."""
    settings = draft.settings
    illustrated = with_charts(draft.bulletins, layout)
    bulletins = illustrated.result

    page = _page(bulletins[draft.of_page], layout, is_served=bool(settings.site.url))
    mails = [_mail(bulletins[edition], edition.audience, settings, layout) for edition in draft.of_mails]
    linked = [
        card.event.event_id
        for edition, bulletin in bulletins.items()
        if edition.audience.sees_all and not bulletin.rehearsal
        for card in (*bulletin.events.in_full, *bulletin.events.in_brief)
    ]
    editions = Editions(headline_of(bulletins[draft.of_page]), page, mails, tuple(dict.fromkeys(linked)))
    return Outcome(editions, illustrated.problems)


def notice_instead(settings: Settings, as_of: date, problem: Problem) -> Editions:
    """For a night whose bulletin could not be written at all: word, to everyone, that its alerts must be looked up."""
    subject = subject_of(settings.site.name, as_of, problem.brief)
    page = render(
        "bulletin/notice.html.j2", subject=subject, detail=problem.detail, mask_below=settings.bulletin.mask_below
    )
    message = new_mail(_sender(settings), addresses(settings), subject)
    message.set_content(f"{problem.detail}\n".encode(errors="replace").decode())
    digest = sha256(repr(problem.detail).encode()).hexdigest()
    return Editions(problem.brief, page, [Mail(addresses(settings), message, is_quiet=False, fingerprint=digest)])


def _sender(settings: Settings) -> str:
    return settings.email.sender if settings.email else NO_SENDER


def _page(bulletin: Bulletin, layout: Layout, *, is_served: bool) -> str:
    words = Words(bulletin)
    sources = {name: data_uri(picture) for name, picture in words.pictures.items()}
    links = Links(layout, None if bulletin.rehearsal else "..", reaches_reports=not is_served)
    return _html(words, sources, links, is_mail=False)


def _mail(bulletin: Bulletin, audience: Audience, settings: Settings, layout: Layout) -> Mail:
    """If it is too large, its last cards go without their charts."""
    words = Words(bulletin)
    # The pages tell of every monitor and area.
    links = Links(layout, settings.site.url if audience.sees_all else None)
    pictures = dict(words.pictures)
    while True:
        message = _message(words, pictures, links, _sender(settings), list(audience.recipients))
        if len(pictures) <= 1 or len(on_the_wire(message)) < MOST_BYTES:
            break
        pictures.popitem()
    older = (fingerprint_in_format_5(bulletin),)
    return Mail(list(audience.recipients), message, bulletin.is_quiet, fingerprint(bulletin), older)


def _message(
    words: Words, pictures: dict[str, bytes], links: Links, sender: str, recipients: list[str]
) -> EmailMessage:
    content_ids = {name: new_picture_id() for name in pictures}
    sources = {name: f"cid:{content_id.strip('<>')}" for name, content_id in content_ids.items()}
    text = render("bulletin/mail.txt.j2", bulletin=words.bulletin, words=words, routine=words.routine, links=links)
    # Mail clients drop <style>, so each rule is written onto its elements.
    html = css_inline.inline(_html(words, sources, links, is_mail=True), load_remote_stylesheets=False)

    message = new_mail(sender, recipients, words.subject)
    message.set_content(text, cte="quoted-printable")
    message.add_alternative(html, subtype="html", cte="quoted-printable")
    *_, html_part = message.iter_parts()
    for name, picture in pictures.items():
        file = f"{name}.png"
        html_part.add_related(picture, "image", "png", cid=content_ids[name], filename=file, disposition="inline")
    return message


def _html(words: Words, sources: Mapping[str, str], links: Links, *, is_mail: bool) -> str:
    return render(
        "bulletin/page.html.j2",
        bulletin=words.bulletin,
        words=words,
        routine=words.routine,
        sources=sources,
        links=links,
        is_mail=is_mail,
    )
