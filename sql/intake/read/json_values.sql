-- One row for each member of the file's list, or for each value that stands by itself.
SELECT json
FROM read_json_objects(
    {{ path }}, format = {{ "array" if is_list else "unstructured" }}, maximum_object_size = {{ largest }},
    compression = 'uncompressed', hive_partitioning = false
)
