-- One row for each case that a monitor's scan reads: when and where it was.
SELECT onset_date, area, x, y, longitude, latitude
FROM {{ snapshot.cases }}
WHERE condition = {{ condition }}
    AND onset_date BETWEEN {{ first }} AND {{ last }}
