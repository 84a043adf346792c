-- One row for each load, in order: the day on which it was made, unless it was a feed's first or an undo.
SELECT if(undoes IS NULL AND load_id > min(load_id) FILTER (undoes IS NULL) OVER feeds, loaded_at::DATE, NULL)
FROM loads
WINDOW feeds AS (PARTITION BY kind, feed)
ORDER BY load_id
