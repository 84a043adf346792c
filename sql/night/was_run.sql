-- Whether a real night has this date.
SELECT count(*) > 0 FROM runs WHERE as_of = {{ as_of }} AND NOT rehearsal AND status IN ('ok', 'partial')
