-- One row for each case or person, with the name of its series in place of its area.
SELECT * EXCLUDE (_series) REPLACE (_series AS area)
FROM {{ records }}
