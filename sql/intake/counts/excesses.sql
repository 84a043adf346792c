-- One row: how many totals are less than the sum of their strata.
SELECT count(*) AS totals FROM {{ periods }} WHERE _parts_exceed
