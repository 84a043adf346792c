-- Typed cells as the text that a CSV would hold: 12 and not 12.0, a day and not its midnight.
INSERT INTO intake_raw
SELECT
{% for column, type in types.items() %}
    {% if type in ("DOUBLE", "FLOAT") %}
    CASE
        WHEN isnan({{ column | name }}) THEN NULL
        WHEN {{ column | name }} = trunc({{ column | name }}) AND abs({{ column | name }}) < 1e18
            THEN {{ column | name }}::BIGINT::VARCHAR
        ELSE {{ column | name }}::VARCHAR
    END,
    {% elif type.startswith("TIMESTAMP") %}
    replace({{ column | name }}::VARCHAR, ' 00:00:00', ''),
    {% elif type == "VARCHAR" %}
    nullif(replace({{ column | name }}, chr(0), ''), ''),
    {% else %}
    {{ column | name }}::VARCHAR,
    {% endif %}
{% endfor %}
FROM intake_batch
