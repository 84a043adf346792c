CREATE OR REPLACE TEMP TABLE intake_json AS
SELECT json
FROM read_json_objects(
    {{ path }}, format = {{ "array" if listed else "unstructured" }}, maximum_object_size = {{ largest }},
    compression = 'uncompressed', hive_partitioning = false
);

{% if not listed %}
-- A lone object with one list of objects in it, such as {"data": [...]}, is a wrapper.
CREATE OR REPLACE TEMP TABLE intake_json_lists AS
SELECT member
FROM (SELECT unnest(json_extract(json, '$.*')) AS member FROM intake_json WHERE (SELECT count(*) FROM intake_json) = 1)
WHERE json_type(member, '$[0]') = 'OBJECT';

DELETE FROM intake_json WHERE (SELECT count(*) FROM intake_json_lists) = 1;

INSERT INTO intake_json
SELECT unnest(json_extract(member, '$[*]')) FROM intake_json_lists WHERE (SELECT count(*) FROM intake_json_lists) = 1;
{% endif %}
