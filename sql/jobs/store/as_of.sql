-- The date of the latest night that was carried through.
SELECT max(as_of) FROM runs WHERE NOT rehearsal AND status IN ('ok', 'partial')
