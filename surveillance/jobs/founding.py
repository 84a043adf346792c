"""Making a new site."""

from surveillance.errors import InputError
from surveillance.files import PRIVATE_FILE, private_folder, replacing
from surveillance.layout import KINDS, Layout
from surveillance.reporting.pages import render
from surveillance.settings import read_settings
from surveillance.settings.site import local_timezone
from surveillance.store import writing


def found_site(layout: Layout, template: str = "site/new.txt.j2") -> None:
    if layout.settings.exists() or layout.database.exists():
        raise InputError(f"{layout.root} is a site already. Nothing was changed.")
    for folder in (*(layout.inbox / kind for kind in KINDS), layout.bulletins, layout.reports):
        private_folder(folder)
    with replacing(layout.settings, PRIVATE_FILE) as draft:
        draft.write_text(render(template, timezone=local_timezone()), encoding="utf-8")
    with writing(layout, read_settings(layout.settings)):
        pass
