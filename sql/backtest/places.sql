-- Series and periods with a known count, drawn at random. The draw depends on the seed and not on the settings.
SELECT condition, area, period_start
FROM monitor_signals
WHERE method = {{ method }} AND observed IS NOT NULL AND period_start <= {{ latest }}
ORDER BY md5(concat_ws('|', {{ seed }}, condition, area, period_start))
LIMIT {{ places }}
