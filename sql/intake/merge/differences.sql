-- One row for each set of columns in which entries differ from their stored rows. The empty set is the unchanged.
SELECT list_filter(string_split(changed, ','), lambda name: name <> '') AS columns, count(*) AS rows
FROM {{ matches }}
GROUP BY changed
