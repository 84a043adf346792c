"""When nights run."""

from datetime import UTC, datetime, tzinfo

from cronsim import CronSim, CronSimError
from pydantic import Field, field_validator

from surveillance.core.options import Options


class Schedule(Options):
    cron: str = Field("30 2 * * *", description="Minute, hour, day, month and weekday, in the site's time zone.")
    timeout_minutes: float = Field(360, gt=0, description="A scheduled night that takes longer is ended and reported.")

    @field_validator("cron")
    @classmethod
    def _comes_round(cls, cron: str) -> str:
        try:
            if len(cron.split()) != 5:
                raise CronSimError("it needs five fields")
            if next(CronSim(cron, datetime.now(UTC)), None) is None:
                raise CronSimError("no date matches it")
        except CronSimError as fault:
            raise ValueError(
                f'"{cron}" is not a schedule: {str(fault).lower()}. '
                'Give the minute, hour, day, month and weekday, as in "30 2 * * *".'
            ) from None
        return cron

    def next_after(self, moment: datetime, zone: tzinfo) -> datetime:
        """The first time due after `moment`, in UTC.

        A time that the clocks skip is due when they jump; one that they repeat is due the first time.
        APScheduler's own cron trigger does neither, and counts weekdays from Monday.
        """
        times = (time.astimezone(UTC) for time in CronSim(self.cron, moment.astimezone(zone)))
        return next(time for time in times if time > moment)
