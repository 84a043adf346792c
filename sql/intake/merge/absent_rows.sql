-- One row for each of the feed's earlier rows that no file of this load holds.
SELECT rowid AS stored
FROM {{ stored }}
WHERE feed = {{ feed }}
    AND load_id < {{ first_load_id }}
    AND rowid NOT IN (SELECT stored FROM {{ matches }} WHERE changed = '')
