-- One row for each case with coordinates that fell ill since a day.
SELECT condition, greatest(onset_date, report_date) AS day, x, y, longitude, latitude
FROM {{ snapshot.cases }}
WHERE onset_date >= {{ since }} AND (x IS NOT NULL OR longitude IS NOT NULL)
