-- One row for each thing that is wrong with an entry. These are the rules that a record must meet.
{% set starts = {"end_date": "start_date", "follow_up_end": "follow_up_start", "follow_up_start": "birth_date"} %}
CREATE OR REPLACE TEMP TABLE intake_faults AS
WITH judged AS (
    SELECT _entry, _row, _damage,
    {% for field in columns %}
        {% set value = field | name %}
        {% set text = ("_text_" ~ field) | name %}
        {{ text }},
        CASE
            WHEN strlen({{ text }}) > {{ longest }} THEN {{ "is longer than the limit of {:,} bytes".format(longest) }}
        {% if field in parsed %}
            WHEN {{ ("_unread_" ~ field) | name }} IS NOT NULL THEN {{ ("_unread_" ~ field) | name }}
        {% endif %}
        {% if field in required and field != "observed" %}
            WHEN {{ value }} IS NULL THEN 'is missing'
        {% endif %}
        {% if field in fields %}
            {% if starts.get(field) in fields %}
            WHEN {{ value }} < {{ starts[field] | name }} THEN {{ "is before " ~ starts[field] }}
            {% endif %}
            {% if field in ("observed", "expected", "population", "age") %}
            WHEN {{ value }} < 0 THEN 'is negative'
            WHEN {{ value }} > {{ 130 if field == "age" else 10 ** 12 }} THEN 'is too large'
            {% endif %}
            {% if field in ("observed", "year") %}
            WHEN {{ value }} <> trunc({{ value }}) THEN 'is not a whole number'
            {% endif %}
            {% if field == "year" %}
            WHEN year NOT BETWEEN {{ years[0] }} AND {{ years[-1] }}
                THEN {{ "is outside the years {} to {}".format(years[0], years[-1]) }}
            {% elif field == "latitude" %}
            {% if "longitude" in fields %}
            WHEN abs(latitude) > 90 AND abs(latitude) <= 180 AND abs(longitude) <= 90
                THEN 'is outside -90 to 90; latitude and longitude may be swapped'
            {% endif %}
            WHEN abs(latitude) > 90 THEN 'is outside -90 to 90'
            {% elif field == "longitude" %}
            WHEN abs(longitude) > 180 THEN 'is outside -180 to 180'
            {% elif field in ("case_id", "person_id") %}
            WHEN contains({{ text }}, '+') AND regexp_full_match({{ text }}, '\d[.,]\d+[Ee]\+\d+')
                THEN 'is a long number that a spreadsheet has rounded; export the column as text'
            {% endif %}
        {% endif %}
        END AS {{ ("_cause_" ~ field) | name }},
    {% endfor %}
    FROM intake_typed
),

listed AS (
    SELECT _entry, _row, unnest(CASE
        -- Where cells are missing or too many, the rest are under the wrong headers.
        WHEN _damage IS NOT NULL THEN [{field: NULL, value: NULL, cause: _damage}]
        ELSE [
        {% for field in columns %}
            {field: {{ field }}, value: {{ ("_text_" ~ field) | name }}, cause: {{ ("_cause_" ~ field) | name }}},
        {% endfor %}
        ]
    END, recursive := true)
    FROM judged
    WHERE coalesce(_damage {% for field in columns %}, {{ ("_cause_" ~ field) | name }} {% endfor %}) IS NOT NULL
)

SELECT _entry, _row, field::VARCHAR AS field, value::VARCHAR AS value, cause, NULL::BIGINT AS other_row
FROM listed
WHERE cause IS NOT NULL;

CREATE OR REPLACE TEMP TABLE intake_repeats (_entry BIGINT)
