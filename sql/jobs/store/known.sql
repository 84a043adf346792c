-- The rows of one kind as they stood after a load, less those that a night on this date could not have known.
WITH stood AS (
    SELECT * FROM {{ database | name }}.main.{{ kind | name }}
    {% if load_id is not none %}
    WHERE load_id <= {{ load_id }}
    UNION ALL BY NAME
    SELECT * EXCLUDE (replaced_by, replaced_at) FROM {{ database | name }}.replaced.{{ kind | name }}
    WHERE load_id <= {{ load_id }} AND replaced_by > {{ load_id }}
    {% endif %}
)

{% if as_of is none %}
SELECT * FROM stood
{% elif kind == "cases" %}
SELECT * FROM stood WHERE greatest(report_date, onset_date) <= {{ as_of }}
{% elif kind == "counts" %}
SELECT * FROM stood WHERE period_start < {{ as_of }}
{% elif kind == "persons" %}
SELECT * REPLACE (if(follow_up_end <= {{ as_of }}, follow_up_end, NULL) AS follow_up_end)
FROM stood WHERE follow_up_start <= {{ as_of }}
{% elif kind in ("episodes", "exposures") %}
SELECT * REPLACE (if(end_date <= {{ as_of }}, end_date, NULL) AS end_date) FROM stood WHERE start_date <= {{ as_of }}
{% else %}
SELECT * FROM stood
{% endif %}
