-- One row for each entry that has a key: its hash.
SELECT hash({{ key | map("name") | join(", ") | sql }}) AS hashed
FROM {{ values }}
{% if "case_id" in key %}
WHERE case_id IS NOT NULL
{% endif %}
