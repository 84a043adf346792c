-- One row: the running totals that gave a count, those that gave none, and the periods in which they began again.
SELECT
    count(observed) AS known,
    count(cumulative_observed) - count(observed) AS unknown,
    count(DISTINCT period_start) FILTER (_restarts_unexpectedly) AS restarts
FROM {{ counts.rows }}
