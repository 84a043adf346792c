-- One row for each series in a file of counts. With no area column the file is one series, "all".
WITH cells AS NOT MATERIALIZED (
    SELECT
        {% if "condition" in columns %}condition::VARCHAR{% else %}''{% endif %} AS condition,
        {% if "area" in columns %}coalesce(area::VARCHAR, 'unknown'){% else %}'all'{% endif %} AS area,
        period_start::DATE AS period_start,
        observed::DOUBLE AS observed,
        {% if "expected" in columns %}expected{% else %}NULL{% endif %}::DOUBLE AS expected,
        {% if uses_population %}population{% else %}NULL{% endif %}::DOUBLE AS population,
        {% if "at_least" in columns %}at_least{% else %}NULL{% endif %}::DOUBLE AS at_least,
        {% if "at_most" in columns %}at_most{% else %}NULL{% endif %}::DOUBLE AS at_most
    FROM {{ counts }}
),

listed AS (
    SELECT condition, area, min(period_start) AS first_start,
        coalesce(list({period_start: period_start, value: observed}) FILTER (period_start >= {{ first_start }}), [])
            AS observed
    FROM cells
    GROUP BY condition, area
),

-- Most files have none of these.
listed_extras AS (
    SELECT condition, area,
        list({period_start: period_start, value: expected}) FILTER (WHERE expected IS NOT NULL) AS supplied,
        list({period_start: period_start, value: population}) FILTER (WHERE population IS NOT NULL) AS population,
        list({period_start: period_start, value: (at_least + at_most) / 2}) FILTER (WHERE at_most IS NOT NULL) AS midpoints
    FROM cells
    WHERE coalesce(expected, population, at_most) IS NOT NULL AND period_start >= {{ first_start }}
    GROUP BY condition, area
)

SELECT condition, area,
    first_start,
    {{ judged_from }} AS judged_from,
    NULL::DATE[] AS onsets,
    NULL::DOUBLE[] AS cases_of_onsets,
    NULL::DATE AS covered_from,
    surveillance_on_timeline(observed) AS observed,
    surveillance_on_timeline(supplied) AS supplied,
    surveillance_on_timeline(population) AS population,
    NULL::DOUBLE[] AS confirmed,
    NULL::DOUBLE[] AS areas_unknown,
    NULL::DOUBLE[] AS share_reported,
    NULL::DOUBLE[] AS share_variance,
    surveillance_on_timeline(midpoints) AS midpoints
FROM listed
LEFT JOIN listed_extras USING (condition, area)
