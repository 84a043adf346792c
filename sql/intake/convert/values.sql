-- One row for each entry. For each field it has the value, the text that this was read from (_text_...),
-- and for a date or a number the cause why it could not be read (_unread_...).
{% from "intake/expressions.sql" import date_spelling, tidy %}
WITH prepared AS (
    SELECT *,
    {% for date in dates %}
        {{ date_spelling(date.parts) | sql }} AS {{ ("_spelt_" ~ date.field) | name }},
    {% endfor %}
    {% for text in texts %}
        {{ tidy(text.field | name) | sql }} AS {{ ("_tidy_" ~ text.field) | name }},
    {% endfor %}
    FROM {{ cells }}
)

SELECT _entry, _row, _wrong_width,
{% if conditions %}
    _conditions.condition,
    cells.condition AS _text_condition,
{% endif %}

{% for text in texts %}
    {% set tidied = ("_tidy_" ~ text.field) | name %}
    CASE
        WHEN strlen({{ tidied }}) <= {{ text.missing | map("length") | max }}
            AND list_contains({{ text.missing }}, {{ tidied }}) THEN NULL
    {% if text.totals %}
        WHEN lower({{ tidied }}) IN {{ text.totals.spellings }} THEN {{ text.totals.stored_as }}
    {% endif %}
    {% if text.floated %}
        ELSE {{ tidied }}[:-3]
    {% else %}
        ELSE {{ tidied }}
    {% endif %}
    END AS {{ text.field | name }},
    cells.{{ text.field | name }} AS {{ ("_text_" ~ text.field) | name }},
{% endfor %}

{% for date in dates %}
    {% set meaning = ("_dates_" ~ date.field) | name %}
    {{ meaning }}.day AS {{ date.field | name }},
    {{ meaning }}.shown AS {{ ("_text_" ~ date.field) | name }},
    {{ meaning }}.cause AS {{ ("_unread_" ~ date.field) | name }},
    {% if date.field == "period_start" %}
    {{ meaning }}.period,
    {{ meaning }}.period_end,
    {% endif %}
{% endfor %}

{% for number in numbers %}
    {% set field = number.field | name %}
    {% set odd = ("_odd_" ~ number.field) | name %}
    {% if number.odd_numbers %}
    CASE
        WHEN {{ odd }}.spelt IS NULL THEN TRY_CAST(cells.{{ field }} AS DOUBLE)
        ELSE coalesce({{ odd }}.{{ number.mark | name }}, {{ odd }}.point, {{ odd }}.comma)
    END AS {{ field }},
    CASE WHEN NOT {{ odd }}.missing AND coalesce({{ odd }}.point, {{ odd }}.comma) IS NULL THEN
        {% if number.field == "observed" %} if({{ odd }}.is_a_date, 'range_became_date', 'not_a_number')
        {% else %} 'not_a_number'
        {% endif %}
    END AS {{ ("_unread_" ~ number.field) | name }},
    {% else %}
    TRY_CAST(cells.{{ field }} AS DOUBLE) AS {{ field }},
    NULL::VARCHAR AS {{ ("_unread_" ~ number.field) | name }},
    {% endif %}
    {% if number.field == "observed" %}
        {% for bound in ("at_least", "at_most") %}
    {% if number.odd_numbers %}{{ odd }}.{{ bound | name }}{% else %}NULL::BIGINT{% endif %} AS {{ bound | name }},
        {% endfor %}
    {% endif %}
    cells.{{ field }} AS {{ ("_text_" ~ number.field) | name }},
{% endfor %}

FROM prepared AS cells
{% if conditions %}
LEFT JOIN {{ conditions }} AS _conditions ON _conditions.spelt = cells.condition
{% endif %}
{% for date in dates %}
    {% set meaning = ("_dates_" ~ date.field) | name %}
JOIN {{ date.meanings }} AS {{ meaning }} ON {{ meaning }}.spelt = {{ ("_spelt_" ~ date.field) | name }}
{% endfor %}
{% for number in numbers if number.odd_numbers %}
    {% set odd = ("_odd_" ~ number.field) | name %}
LEFT JOIN {{ number.odd_numbers }} AS {{ odd }} ON {{ odd }}.spelt = cells.{{ number.field | name }}
{% endfor %}
