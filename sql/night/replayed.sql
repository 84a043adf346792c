SELECT {{ run_id }} AS run_id, * FROM night_signals ORDER BY monitor, condition, area, method, period_start
