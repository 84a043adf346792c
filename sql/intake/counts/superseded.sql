-- One row for each stored count that no entry matches, and that would be counted twice beside the file's.
{% from "intake/counts/lists.sql" import agree, listed %}
{% set period = ["condition", "area", "period", "period_start"] %}
{% set is_stratified = "stratified_by" in counts.columns %}
WITH unmatched AS NOT MATERIALIZED (
    SELECT rowid AS _stored, *
    FROM {{ stored }}
    WHERE rowid NOT IN (SELECT stored FROM {{ matches }})
),

given AS (
    SELECT {{ listed(period) | sql }},
        {% if is_stratified %} min(stratified_by) {% else %} NULL::VARCHAR {% endif %} AS _set,
        {% if counts.has_total_strata %} bool_or(_has_total) {% else %} false {% endif %} AS _has_total,
    {% for column in counts.strata %}
        list({{ column | name }}) AS _values_{{ loop.index }},
    {% endfor %}
    FROM {{ counts.rows }}
    GROUP BY ALL
)

SELECT _stored, CASE WHEN stratified_by IS DISTINCT FROM _set THEN stratified_by END AS lost
FROM unmatched
JOIN given ON {{ agree(period, "unmatched", "given") | sql }}
WHERE stratified_by IS DISTINCT FROM _set
    OR _has_total
    OR list_contains({{ age_groups }}::VARCHAR[], age_group)
    -- A new stratum may be what the remainder stood for.
    OR (
        is_remainder
    {% for column in counts.strata %}
        AND ({{ column | name }} IS NULL OR list_contains(_values_{{ loop.index }}, {{ column | name }}))
    {% endfor %}
    )
{% if counts.total_areas %}

UNION

-- An earlier load may have taken a total for an area.
SELECT _stored, NULL
FROM unmatched
SEMI JOIN given USING (condition, period, period_start)
WHERE coalesce(area, '') IN {{ counts.total_areas }}
{% endif %}
