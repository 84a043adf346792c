-- One row for each entry. For each column it has the text, and the first rule that the value breaks (_cause_...).
-- intake/check/faults.py has the words for each cause.
SELECT _entry, _row, _wrong_width,
{% for field in fields + others %}
    {% set value = field | name %}
    {% set text = ("_text_" ~ field) | name %}
    {% set unread = ("_unread_" ~ field) | name %}
    {{ text }},
    CASE
        WHEN strlen({{ text }}) > {{ longest }} THEN 'too_long'
    {% if field in dates_and_numbers %}
        WHEN {{ unread }} IS NOT NULL THEN {{ unread }}
    {% endif %}
    {% if field in fields %}
        {% if field in required %}
        WHEN {{ value }} IS NULL THEN 'missing'
        {% endif %}
        {% if not_before.get(field) in fields %}
        WHEN {{ value }} < {{ not_before[field] | name }} THEN 'too_early'
        {% endif %}
        {% if field == "observed" %}
        WHEN greatest(abs(observed), at_least, at_most) > {{ 10 ** 12 }} THEN 'too_large'
        {% endif %}
        {% if field in ("expected", "population", "rate", "age") %}
        WHEN {{ value }} < 0 THEN 'negative'
        WHEN {{ value }} > {{ 130 if field == "age" else 10 ** 12 }} THEN 'too_large'
        {% endif %}
        {% if field in ("observed", "year") %}
        WHEN {{ value }} <> trunc({{ value }}) THEN 'not_whole'
        {% endif %}
        {% if field == "year" %}
        WHEN year NOT BETWEEN {{ years[0] }} AND {{ years[-1] }} THEN 'outside_years'
        {% endif %}
        {% if field == "latitude" and "longitude" in fields %}
        WHEN abs(latitude) > 90 AND abs(latitude) <= 180 AND abs(longitude) <= 90 THEN 'swapped_degrees'
        {% endif %}
        {% if field == "latitude" %}
        WHEN abs(latitude) > 90 THEN 'no_latitude'
        {% endif %}
        {% if field == "longitude" %}
        WHEN abs(longitude) > 180 THEN 'no_longitude'
        {% endif %}
        {% if field in ("case_id", "person_id") %}
        WHEN contains({{ text }}, '+') AND regexp_full_match({{ text }}, '\d[.,]\d+[Ee]\+\d+') THEN 'rounded_id'
        {% endif %}
    {% endif %}
    END AS {{ ("_cause_" ~ field) | name }},
{% endfor %}
FROM {{ values }}
