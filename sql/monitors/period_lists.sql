-- One row for each series that has counts, with lists of (period_start, value) in any order.
SELECT condition, area,
    list({period_start: period_start, value: observed::DOUBLE})
        FILTER (WHERE period_start <= {{ last }}) AS observed,
    {% if has_counts %}
    list({period_start: period_start, value: expected})
        FILTER (WHERE period_start <= {{ last }} AND expected IS NOT NULL) AS supplied,
    list({period_start: period_start, value: areas_unknown::DOUBLE})
        FILTER (WHERE period_start <= {{ last }} AND areas_unknown > 0) AS areas_unknown,
    list({period_start: period_start, value: (at_least + at_most) / 2})
        FILTER (WHERE period_start <= {{ last }} AND at_most IS NOT NULL) AS midpoints
    {% else %}
    -- Line lists have none of these, and looking takes time.
    NULL::STRUCT(period_start DATE, value DOUBLE)[] AS supplied,
    NULL::STRUCT(period_start DATE, value DOUBLE)[] AS areas_unknown,
    NULL::STRUCT(period_start DATE, value DOUBLE)[] AS midpoints
    {% endif %}
FROM {{ counts }}
WHERE period = {{ period }}
    {% if areas is not none %}
    AND area IN (SELECT unnest({{ areas }}::VARCHAR[]))
    {% endif %}
GROUP BY condition, area
