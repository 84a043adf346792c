"""When nights run."""

from pydantic import Field

from surveillance.methods.options import Options


class Schedule(Options):
    cron: str = Field("30 2 * * *", description="Minute, hour, day, month and weekday, in the site's time zone.")
