-- One row for each series in a file of counts. With no area column the file is one series, "all".
WITH cells AS (
    SELECT
        {% if "condition" in columns %}condition::VARCHAR{% else %}''{% endif %} AS condition,
        {% if "area" in columns %}coalesce(area::VARCHAR, 'unknown'){% else %}'all'{% endif %} AS area,
        period_start::DATE AS period_start,
        observed::DOUBLE AS observed,
        {% if "expected" in columns %}expected{% else %}NULL{% endif %}::DOUBLE AS expected,
        {% if uses_population %}population{% else %}NULL{% endif %}::DOUBLE AS population
    FROM {{ counts }}
),

listed AS (
    SELECT condition, area, min(period_start) AS first_start,
        list({period_start: period_start, value: observed}) AS observed,
        list({period_start: period_start, value: expected}) FILTER (WHERE expected IS NOT NULL) AS supplied,
        list({period_start: period_start, value: population}) FILTER (WHERE population IS NOT NULL) AS population
    FROM cells
    GROUP BY condition, area
)

SELECT condition, area,
    {% if absent_is_zero %}
    list_transform(surveillance_on_timeline(observed), lambda count: if(isnan(count), 0, count)) AS observed,
    DATE '-infinity' AS first_start,
    {% else %}
    surveillance_on_timeline(observed) AS observed,
    first_start,
    {% endif %}
    surveillance_on_timeline(supplied) AS supplied,
    surveillance_on_timeline(population) AS population,
    NULL::DOUBLE[] AS confirmed,
    NULL::DOUBLE[] AS areas_unknown
FROM listed
