-- One row for each series that has an earlier period to be assessed again; or for each of the others.
SELECT *
FROM {{ series }}
{{ ("SEMI" if is_due else "ANTI") | sql }} JOIN {{ due }} USING (condition, area)
