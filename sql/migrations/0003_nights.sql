-- What the nights found, and what people did about it.

CREATE TABLE runs (
    run_id INTEGER PRIMARY KEY,
    as_of DATE NOT NULL,
    started_at TIMESTAMP NOT NULL,
    finished_at TIMESTAMP,
    status VARCHAR NOT NULL,
    rehearsal BOOLEAN NOT NULL,
    load_id INTEGER,
    version VARCHAR NOT NULL,
    settings VARCHAR NOT NULL,
    headline VARCHAR,
    problems VARCHAR[]
);
COMMENT ON TABLE runs IS 'One row for each night run or rehearsed.';
COMMENT ON COLUMN runs.run_id IS 'Counts up from 1.';
COMMENT ON COLUMN runs.as_of IS 'The run assessed periods that ended before this date.';
COMMENT ON COLUMN runs.started_at IS 'In UTC.';
COMMENT ON COLUMN runs.finished_at IS 'In UTC.';
COMMENT ON COLUMN runs.status IS 'running, ok, partial (a file, monitor or study failed), failed or interrupted.';
COMMENT ON COLUMN runs.rehearsal IS 'Whether the run left alerts alone and sent nothing.';
COMMENT ON COLUMN runs.load_id IS 'The latest load that the run knew.';
COMMENT ON COLUMN runs.version IS 'The version of the program.';
COMMENT ON COLUMN runs.settings IS 'The settings in force, defaults included, as JSON.';
COMMENT ON COLUMN runs.headline IS 'The bulletin''s answer, in a few words.';
COMMENT ON COLUMN runs.problems IS 'What failed, in sentences.';

CREATE TABLE monitor_runs (
    run_id INTEGER NOT NULL,
    monitor VARCHAR NOT NULL,
    periods INTEGER NOT NULL,
    records_until DATE,
    signals BIGINT NOT NULL,
    checksum VARCHAR NOT NULL
);
COMMENT ON TABLE monitor_runs IS 'One row for each monitor that a run completed.';
COMMENT ON COLUMN monitor_runs.run_id IS 'The run.';
COMMENT ON COLUMN monitor_runs.monitor IS 'The monitor''s name.';
COMMENT ON COLUMN monitor_runs.periods IS 'How many periods were assessed: more than usual after missed nights.';
COMMENT ON COLUMN monitor_runs.records_until IS 'The day up to which all of its feeds had records.';
COMMENT ON COLUMN monitor_runs.signals IS 'How many signals it gave.';
COMMENT ON COLUMN monitor_runs.checksum IS 'A digest of the signals, which outlives them so that a replay can be checked.';

CREATE TABLE signals (
    run_id INTEGER NOT NULL,
    monitor VARCHAR NOT NULL,
    condition VARCHAR NOT NULL,
    area VARCHAR NOT NULL,
    method VARCHAR NOT NULL,
    period VARCHAR NOT NULL,
    period_start DATE NOT NULL,
    period_end DATE NOT NULL,
    observed BIGINT,
    expected DOUBLE,
    statistic DOUBLE,
    threshold DOUBLE,
    p_value DOUBLE,
    level VARCHAR NOT NULL,
    reason VARCHAR,
    recurrence_days DOUBLE,
    cluster_start DATE,
    cluster_areas VARCHAR[]
);
COMMENT ON TABLE signals IS 'One row for each method''s verdict on one period of one series, in one run.';
COMMENT ON COLUMN signals.run_id IS 'The run.';
COMMENT ON COLUMN signals.monitor IS 'The monitor''s name.';
COMMENT ON COLUMN signals.condition IS 'The condition.';
COMMENT ON COLUMN signals.area IS 'The series: the values of the monitor''s "by" columns, or all.';
COMMENT ON COLUMN signals.method IS 'The detector.';
COMMENT ON COLUMN signals.period IS 'day, week, 4-weeks, month or year.';
COMMENT ON COLUMN signals.period_start IS 'The first day of the period.';
COMMENT ON COLUMN signals.period_end IS 'The last day of the period.';
COMMENT ON COLUMN signals.observed IS 'Cases in the period. Blank is unknown.';
COMMENT ON COLUMN signals.expected IS 'Cases that the baseline expected.';
COMMENT ON COLUMN signals.statistic IS 'The method''s own statistic.';
COMMENT ON COLUMN signals.threshold IS 'The limit that the method holds the statistic against.';
COMMENT ON COLUMN signals.p_value IS 'The method''s p-value, where it has one.';
COMMENT ON COLUMN signals.level IS 'none, alert, action or not_assessed.';
COMMENT ON COLUMN signals.reason IS 'Why the period was not assessed, or a caution about the verdict.';
COMMENT ON COLUMN signals.recurrence_days IS 'Chance alone gives evidence this strong in the series once in so many days.';
COMMENT ON COLUMN signals.cluster_start IS 'For a space-time scan, the first day of the cluster.';
COMMENT ON COLUMN signals.cluster_areas IS 'For a space-time scan, the areas in the cluster.';

CREATE TABLE alerts (
    alert_id INTEGER NOT NULL,
    monitor VARCHAR NOT NULL,
    condition VARCHAR NOT NULL,
    area VARCHAR NOT NULL,
    period VARCHAR NOT NULL,
    first_period DATE NOT NULL,
    last_period DATE NOT NULL,
    last_day DATE NOT NULL,
    level VARCHAR NOT NULL,
    status VARCHAR NOT NULL,
    observed BIGINT,
    expected DOUBLE,
    methods VARCHAR[] NOT NULL,
    recurrence_days DOUBLE,
    cluster_start DATE,
    cluster_areas VARCHAR[],
    raised_on DATE NOT NULL,
    escalated_on DATE,
    ended_on DATE,
    acknowledged_by VARCHAR,
    outcome VARCHAR
);
COMMENT ON TABLE alerts IS 'One row for each run of periods in which a series signalled, by however many methods.';
COMMENT ON COLUMN alerts.alert_id IS 'Counts up from 1.';
COMMENT ON COLUMN alerts.monitor IS 'The monitor''s name.';
COMMENT ON COLUMN alerts.condition IS 'The condition.';
COMMENT ON COLUMN alerts.area IS 'The series, as in signals.';
COMMENT ON COLUMN alerts.period IS 'day, week, 4-weeks, month or year.';
COMMENT ON COLUMN alerts.first_period IS 'The first day of the first period that signalled.';
COMMENT ON COLUMN alerts.last_period IS 'The first day of the last period that signalled.';
COMMENT ON COLUMN alerts.last_day IS 'The last day of that period.';
COMMENT ON COLUMN alerts.level IS 'The highest level reached: alert or action.';
COMMENT ON COLUMN alerts.status IS 'new, continuing or ended.';
COMMENT ON COLUMN alerts.observed IS 'Cases in the last period that signalled.';
COMMENT ON COLUMN alerts.expected IS 'Cases expected in that period.';
COMMENT ON COLUMN alerts.methods IS 'The methods that signalled in that period.';
COMMENT ON COLUMN alerts.recurrence_days IS 'The longest recurrence interval among its signals when last assessed.';
COMMENT ON COLUMN alerts.cluster_start IS 'For a space-time scan, the first day of the cluster.';
COMMENT ON COLUMN alerts.cluster_areas IS 'For a space-time scan, the areas in the cluster.';
COMMENT ON COLUMN alerts.raised_on IS 'The night on which it was new.';
COMMENT ON COLUMN alerts.escalated_on IS 'The night on which it grew from alert to action.';
COMMENT ON COLUMN alerts.ended_on IS 'The night on which it was found to be over, or the day it was closed.';
COMMENT ON COLUMN alerts.acknowledged_by IS 'Who has it in hand. Cleared when it grows to action.';
COMMENT ON COLUMN alerts.outcome IS 'outbreak or false_alarm, once a person has closed it.';

CREATE TABLE alert_log (
    entry_id INTEGER PRIMARY KEY,
    alert_id INTEGER NOT NULL,
    logged_at TIMESTAMP NOT NULL,
    after_run INTEGER NOT NULL,
    who VARCHAR NOT NULL,
    action VARCHAR NOT NULL,
    note VARCHAR,
    first_day DATE,
    last_day DATE
);
COMMENT ON TABLE alert_log IS 'One row for each thing that a person did about an alert. Rows are only ever added.';
COMMENT ON COLUMN alert_log.entry_id IS 'Counts up from 1.';
COMMENT ON COLUMN alert_log.alert_id IS 'The alert.';
COMMENT ON COLUMN alert_log.logged_at IS 'When, in UTC.';
COMMENT ON COLUMN alert_log.after_run IS 'The latest run at the time; later runs take the entry into account.';
COMMENT ON COLUMN alert_log.who IS 'Who did it.';
COMMENT ON COLUMN alert_log.action IS 'acknowledge, note, outbreak, false_alarm, mute or unmute.';
COMMENT ON COLUMN alert_log.note IS 'Their words. Notes are never mailed.';
COMMENT ON COLUMN alert_log.first_day IS 'For an outbreak, its first day.';
COMMENT ON COLUMN alert_log.last_day IS 'For an outbreak, its last day; for a mute, the last day muted.';
