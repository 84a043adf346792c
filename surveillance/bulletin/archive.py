"""bulletins/index.html: the open alerts, and every night's answer."""

from surveillance.bulletin.phrases import series_title
from surveillance.core.files import write_atomically
from surveillance.core.layout import Layout
from surveillance.settings import Settings
from surveillance.store import Store
from surveillance.text.pages import render

MOST_ALERTS = 200


def write_archive(store: Store, layout: Layout, settings: Settings) -> None:
    by = {monitor.name: list(monitor.by) for monitor in settings.monitors}
    alerts = store.rows("bulletin/archive_alerts", most=MOST_ALERTS)
    titles = [
        series_title(each.condition, each.area, each.area_name, by.get(each.monitor, ["area"])) for each in alerts
    ]
    nights = store.rows("bulletin/archive_nights")
    page = render(
        "bulletin/archive.html.j2",
        site=settings.site.name,
        alerts=list(zip(alerts, titles, strict=True)),
        open_alerts=alerts[0].in_all if alerts else 0,
        nights=nights,
        kept={night.as_of for night in nights if (layout.bulletin(night.as_of) / "index.html").exists()},
    )
    write_atomically(layout.bulletins / "index.html", page)
