-- One row: the negative counts among the known ones, one that may be a code, and the cases that none could give back.
SELECT
    count(*) FILTER (observed < 0) AS negatives,
    count(observed) AS known,
    min(observed) FILTER (observed IN (-99, -999, -9999, -99999)) AS code,
    coalesce(sum(_shift) FILTER (_is_last), 0) AS left_over
FROM {{ counts.rows }}
LEFT JOIN {{ balances }} USING (_entry)
