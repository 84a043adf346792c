-- One row: the statement's tree, as JSON. The statement is parsed, and not run.
SELECT json_serialize_sql({{ select }})::VARCHAR AS tree
