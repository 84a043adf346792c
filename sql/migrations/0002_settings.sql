-- What the views need from surveillance.toml, copied here by each load and run so that any client has it.

CREATE TABLE site_settings (week VARCHAR NOT NULL, as_of DATE NOT NULL);
COMMENT ON TABLE site_settings IS 'One row: the settings that views read.';
COMMENT ON COLUMN site_settings.week IS 'The week convention: iso or mmwr.';
COMMENT ON COLUMN site_settings.as_of IS 'The date of the latest night, or of the latest load before any night.';

CREATE TABLE condition_settings (condition VARCHAR NOT NULL, gap_days INTEGER NOT NULL);
COMMENT ON TABLE condition_settings IS 'One row for each condition that has settings.';
COMMENT ON COLUMN condition_settings.condition IS 'The condition, spelt as in the records.';
COMMENT ON COLUMN condition_settings.gap_days IS 'An episode that starts within this many days of the last prolongs it.';

CREATE TABLE calendar (
    period VARCHAR NOT NULL,
    day DATE NOT NULL,
    period_start DATE NOT NULL,
    period_end DATE NOT NULL,
    year INTEGER NOT NULL,
    number INTEGER NOT NULL
);
COMMENT ON TABLE calendar IS 'One row for each day and unit of time, over the years that the records span.';
COMMENT ON COLUMN calendar.period IS 'day, week, 4-weeks, month or year.';
COMMENT ON COLUMN calendar.day IS 'The day.';
COMMENT ON COLUMN calendar.period_start IS 'The first day of the period that holds the day.';
COMMENT ON COLUMN calendar.period_end IS 'The last day of that period.';
COMMENT ON COLUMN calendar.year IS 'The year of the period; for weeks and four-week periods, the epidemiological year.';
COMMENT ON COLUMN calendar.number IS 'The place of the period in its year, from 1.';
