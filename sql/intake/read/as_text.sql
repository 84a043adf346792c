-- One row for each row of the batch, as the text that a CSV would hold: 12 and not 12.0, a day and not its midnight.
SELECT
{% for column, type in types.items() %}
    {% set cell = column | name %}
    {% if type in ("DOUBLE", "FLOAT") %}
    CASE
        WHEN isnan({{ cell }}) THEN NULL
        WHEN {{ cell }} = trunc({{ cell }}) AND abs({{ cell }}) < 1e18 THEN {{ cell }}::BIGINT::VARCHAR
        ELSE {{ cell }}::VARCHAR
    END AS {{ cell }},
    {% elif type.startswith("TIMESTAMP") %}
    replace({{ cell }}::VARCHAR, ' 00:00:00', '') AS {{ cell }},
    {% elif type == "VARCHAR" %}
    nullif(replace({{ cell }}, chr(0), ''), '') AS {{ cell }},
    {% else %}
    {{ cell }}::VARCHAR AS {{ cell }},
    {% endif %}
{% endfor %}
FROM {{ batch }}
