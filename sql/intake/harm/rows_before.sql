-- One row: how many rows the feed had before the load.
SELECT
    (SELECT count(*) FROM {{ stored }} WHERE feed = {{ feed }} AND load_id < {{ load_id }})
    + (SELECT count(*) FROM {{ history }} WHERE feed = {{ feed }} AND replaced_by = {{ load_id }}) AS rows
