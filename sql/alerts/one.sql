SELECT *, (SELECT max(run_id) FROM runs) AS latest_run FROM alerts WHERE alert_id = {{ alert_id }}
