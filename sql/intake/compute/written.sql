-- One row: the statement that has this tree.
SELECT json_deserialize_sql({{ tree }}) AS statement
