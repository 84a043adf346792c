-- One row for each key, or for each key less the columns `over`: its entries, added up.
-- One blank makes the sum unknown, and ranges give it bounds. Another column is kept where the entries agree in it.
{% from "intake/counts/lists.sql" import listed %}
{% set key = (counts.series + counts.dates) | reject("in", over) | list %}
{% set blank = "observed IS NULL AND at_least IS NOT NULL" if counts.context.reading.absent_is_zero else "observed IS NULL" %}
{% set has_remainders = "is_remainder" in over %}
WITH sums AS (
    SELECT min(_entry) FILTER (_entry > 0) AS _entry,
        count(*) FILTER ({{ blank | sql }}) AS _blanks,
        _blanks = 0 {% if has_remainders %} OR bool_or(is_remainder) {% endif %} AS _is_known,
        coalesce(sum(observed), 0) AS _known,
    {% for column in counts.columns if column not in over %}
        {% set value = column | name %}
        {% if column in key %}
        {{ value }},
        {% elif column in ("observed", "population") %}
        sum({{ value }}) AS {{ value }},
        {% elif column in ("at_least", "at_most") %}
        CASE WHEN count({{ value }}) = _blanks THEN sum({{ value }}) END AS {{ value }},
        {% elif column == "expected" %}
        CASE WHEN count(expected) = count(*) THEN round(sum(expected), 9) END AS expected,
        {% else %}
        CASE WHEN min({{ value }}) = max({{ value }}) THEN min({{ value }}) END AS {{ value }},
        {% endif %}
    {% endfor %}
    FROM {{ counts.rows }}
    GROUP BY {{ listed(key) | sql }}
)

SELECT * EXCLUDE (_blanks, _is_known, _known) REPLACE (
    CASE WHEN _is_known THEN observed END AS observed,
    CASE WHEN _is_known IS NOT TRUE THEN greatest(_known, 0) + at_least END::BIGINT AS at_least,
    CASE WHEN _is_known IS NOT TRUE THEN greatest(_known, 0) + at_most END::BIGINT AS at_most
)
FROM sums
