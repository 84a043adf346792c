-- One row for each series and period with a known count that was drawn at random.
-- The draw depends on the seed, and not on the settings.
SELECT condition, area, period_start
FROM {{ signals }}
WHERE method = {{ method }} AND observed IS NOT NULL AND period_start <= {{ latest }}
ORDER BY md5(concat_ws('|', {{ seed }}, condition, area, period_start))
LIMIT {{ places }}
