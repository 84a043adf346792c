-- One row for each entry, with the feed's prefix before its id.
SELECT * REPLACE ({{ prefix }} || {{ id | name }} AS {{ id | name }})
FROM {{ entries }}
