-- One fault for each entry that shares its key with one that differs: nobody can tell which is right.
SELECT _entry, _row, {{ key | join(" and ") }} AS field, shown AS value, 'conflict' AS cause, other_row
FROM {{ shared_keys }}
WHERE other_row IS NOT NULL
