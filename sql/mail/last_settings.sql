-- The settings of the latest run, for when surveillance.toml cannot be read.
SELECT arg_max(settings, run_id) FROM runs
