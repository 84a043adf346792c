-- One row for each earlier version of a feed's cases that lacked the column.
SELECT case_id
FROM {{ replaced }}
WHERE feed = {{ feed }} AND {{ column | name }} IS NULL AND onset_date >= {{ since }}
