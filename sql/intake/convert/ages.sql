-- One row for each entry, as in values.sql, with its age in years: from "18 months" or "1y 6m", or by a column of units,
-- or by the unit in its header.
{% set number = "(\\d+(?:[.,]\\d+)?) ?" %}
{% set with_units = "(" ~ number ~ "(" ~ spellings.values() | join("|") ~ ")[.,]? ?)+( ?old)?" %}
{% set text = "regexp_replace(lower(trim(_text_age)), '(\\pL)(\\d)', '\\1 \\2', 'g')" | sql %}
SELECT * REPLACE (
    CASE
        WHEN _unread_age IS NULL THEN CASE WHEN age NOT IN ({{ unknown | join(", ") | sql }}) THEN age END
        {% if units %}
            / CASE {{ ("_text_" ~ column) | name }}
                {% for spelt, per_year in units.items() %} WHEN {{ spelt }} THEN {{ per_year }} {% endfor %}
                ELSE {{ usual_per_year }}
            END
        {% elif usual_per_year != 1 %}
            / {{ usual_per_year }}
        {% endif %}
    {% if has_words %}
        WHEN regexp_full_match({{ text }}, {{ with_units }}) THEN 0
        {% for per_year, unit in spellings.items() %}
            + coalesce(TRY_CAST(replace(
                regexp_extract({{ text }}, {{ number ~ "(" ~ unit ~ ")([^\\pL]|$)" }}, 1), ',', '.'
            ) AS DOUBLE), 0) / {{ per_year }}
        {% endfor %}
    {% endif %}
    END AS age,
{% if has_words %}
    CASE
        WHEN _unread_age IS NULL THEN NULL
        WHEN NOT regexp_full_match({{ text }}, {{ with_units }}) THEN _unread_age
    END AS _unread_age
{% endif %}
)
FROM {{ values }}
