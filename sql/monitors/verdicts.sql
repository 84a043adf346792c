-- One row for each series, method and assessed period, with the columns of VERDICTS in monitors/batches.py.
SELECT condition, area,
    unnest(
        surveillance_verdicts(observed, supplied, population, confirmed, areas_unknown, midpoints),
        recursive := true
    )
FROM {{ series }}
