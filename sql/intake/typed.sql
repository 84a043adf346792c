-- Each entry with its values, the text that they were read from, and why any could not be read.
CREATE OR REPLACE TEMP VIEW intake_typed AS
WITH keyed AS (
    SELECT *,
    {% for field, spelling in dates.items() %}
        {{ spelling | sql }} AS {{ ("_spelt_" ~ field) | name }},
    {% endfor %}
    FROM intake_cells
),

tidied AS (
    SELECT *,
    {% for field in texts %}
        intake_tidy({{ field | name }}) AS {{ ("_tidy_" ~ field) | name }},
    {% endfor %}
    FROM keyed
),

converted AS (
    SELECT _entry, _row, _damage,
    {% if has_condition %}
        spellings.condition, cells.condition AS _text_condition,
    {% endif %}

    {% for field, text in texts.items() %}
        {% set tidy = ("_tidy_" ~ field) | name %}
        CASE
            WHEN strlen({{ tidy }}) <= {{ text.missing | map("length") | max }}
                AND list_contains({{ text.missing }}, {{ tidy }}) THEN NULL
        {% if text.totals %}
            WHEN lower({{ tidy }}) IN {{ text.totals[0] }} THEN {{ text.totals[1] }}
        {% endif %}
        {% if text.point_zero %}
            ELSE {{ tidy }}[:-3]
        {% else %}
            ELSE {{ tidy }}
        {% endif %}
        END AS {{ field | name }},
        cells.{{ field | name }} AS {{ ("_text_" ~ field) | name }},
    {% endfor %}

    {% for field in dates %}
        {% set known = ("intake_dates_" ~ field) | name %}
        {{ known }}.day AS {{ field | name }},
        {{ known }}.shown AS {{ ("_text_" ~ field) | name }},
        {{ known }}.cause AS {{ ("_unread_" ~ field) | name }},
        {% if field == "period_start" %}
        {{ known }}.period, {{ known }}.period_end,
        {% endif %}
    {% endfor %}

    {% for field, mark in numbers.items() %}
        {% set odd = ("intake_numbers_" ~ field) | name %}
        {% if mark is none %}
        TRY_CAST(cells.{{ field | name }} AS DOUBLE) AS {{ field | name }},
        NULL::VARCHAR AS {{ ("_unread_" ~ field) | name }},
        {% else %}
        CASE
            WHEN {{ odd }}.spelt IS NULL THEN TRY_CAST(cells.{{ field | name }} AS DOUBLE)
            ELSE coalesce({{ odd }}.{{ mark | name }}, {{ odd }}.point, {{ odd }}.comma)
        END AS {{ field | name }},
        CASE WHEN NOT {{ odd }}.missing AND coalesce({{ odd }}.point, {{ odd }}.comma) IS NULL
            THEN 'is not a number'
        END AS {{ ("_unread_" ~ field) | name }},
        {% endif %}
        cells.{{ field | name }} AS {{ ("_text_" ~ field) | name }},
    {% endfor %}
    FROM tidied AS cells
    {% if has_condition %}
    LEFT JOIN intake_conditions AS spellings ON spellings.spelt = cells.condition
    {% endif %}
    {% for field in dates %}
    JOIN {{ ("intake_dates_" ~ field) | name }}
        ON {{ ("intake_dates_" ~ field) | name }}.spelt = {{ ("_spelt_" ~ field) | name }}
    {% endfor %}
    {% for field, mark in numbers.items() if mark is not none %}
    LEFT JOIN {{ ("intake_numbers_" ~ field) | name }}
        ON {{ ("intake_numbers_" ~ field) | name }}.spelt = cells.{{ field | name }}
    {% endfor %}
)

FROM converted
