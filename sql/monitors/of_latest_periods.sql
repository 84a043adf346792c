-- One row for each verdict or signal on the latest periods that have ended: those that every series has.
SELECT *
FROM {{ rows }}
WHERE period_start BETWEEN {{ first }} AND {{ last }}
