SELECT rowid, *
FROM intake_raw
WHERE rowid IN (SELECT rowid FROM intake_raw ORDER BY rowid DESC LIMIT {{ rows }})
ORDER BY rowid DESC
