-- Later loads, still standing, that held rows which were already stored.
SELECT load_id
FROM loads
WHERE kind = {{ kind }} AND load_id > {{ undone }} AND rows_unchanged > 0
    AND load_id NOT IN (SELECT undoes FROM loads WHERE undoes IS NOT NULL)
ORDER BY load_id
