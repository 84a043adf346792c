SELECT hash({{ key | map("name") | join(", ") | sql }}) AS hashed
FROM intake_typed
{% if "case_id" in key %}
WHERE case_id IS NOT NULL
{% endif %}
