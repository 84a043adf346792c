-- The days that a monitor needs: in its own period, and in those whose absent counts are zeros to be added up.
SELECT * FROM known_calendar
WHERE period IN (SELECT {{ period }} UNION SELECT period FROM known_feed_spans WHERE kind = 'counts')
    AND period_start >= {{ first }}
    AND period_start <= {{ as_of }}
