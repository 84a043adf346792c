-- One row for each period that a monitor reads, the running one included.
SELECT period_start, period_end, year, period_start <= {{ last }} AS is_on_timeline
FROM {{ snapshot.calendar }}
WHERE period = {{ period }} AND day = period_start
