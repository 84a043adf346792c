"""Making a new site."""

from surveillance.core.errors import InputError
from surveillance.core.files import PRIVATE_FILE, private_folder, replacing
from surveillance.core.layout import KINDS, Layout
from surveillance.settings import read_settings
from surveillance.settings.site import local_timezone
from surveillance.store import writing
from surveillance.text.pages import render


def found_site(layout: Layout, template: str = "operations/new.txt.j2") -> None:
    if layout.settings.exists() or layout.database.exists():
        raise InputError(f"{layout.root} is a site already. Nothing was changed.")
    for folder in (*(layout.inbox / kind for kind in KINDS), layout.bulletins, layout.reports):
        private_folder(folder)
    with replacing(layout.settings, PRIVATE_FILE) as draft:
        draft.write_text(render(template, timezone=local_timezone()), encoding="utf-8")
    with writing(layout, read_settings(layout.settings)):
        pass
