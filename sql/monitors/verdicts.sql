-- One row for each series, method and assessed period, with the columns of VERDICTS in monitors/verdicts.py.
-- The series go to the methods together, since those of a condition are each other's peers.
WITH together AS (
    SELECT list(struct_pack(
        condition, area, judged_from, onsets, cases_of_onsets, covered_from,
        observed, supplied, population, confirmed, areas_unknown, midpoints, share_reported, share_variance
    )) AS series
    FROM {{ series }}
)

SELECT unnest(surveillance_verdicts(series), recursive := true)
FROM together
