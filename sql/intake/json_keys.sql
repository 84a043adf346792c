-- Every key, in the order of first use. NULL stands for a record that is not an object.
WITH shapes AS (
    SELECT CASE WHEN json_type(json) = 'OBJECT' THEN json_keys(json) ELSE [NULL] END AS keys, min(rowid) AS first_row
    FROM intake_json
    GROUP BY keys
)

SELECT key
FROM (SELECT unnest(keys) AS key, generate_subscripts(keys, 1) AS place, first_row FROM shapes)
GROUP BY key
ORDER BY min((first_row, place))
