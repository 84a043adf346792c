-- One row for each day that a monitor needs, in its own period and in those whose absent counts are zeros to add up.
SELECT *
FROM {{ snapshot.calendar }}
WHERE period IN (SELECT {{ period }} UNION SELECT period FROM {{ snapshot.feed_spans }} WHERE kind = 'counts')
    AND period_start >= {{ first }}
    AND period_start <= {{ snapshot.as_of }}
