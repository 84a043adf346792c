-- One row for each series of a monitor, with a list of its periods for each thing that is known about them.
CREATE OR REPLACE TEMP TABLE series_cells AS
SELECT condition, area,
    list({period_start: period_start, value: observed::DOUBLE}) FILTER (WHERE period_start <= {{ last }}) AS observed,
    {% if tallied %}
    list({period_start: period_start, value: expected})
        FILTER (WHERE period_start <= {{ last }} AND expected IS NOT NULL) AS supplied,
    list({period_start: period_start, value: areas_unknown::DOUBLE})
        FILTER (WHERE period_start <= {{ last }} AND areas_unknown > 0) AS areas_unknown,
    {% else %}
    NULL::STRUCT(period_start DATE, value DOUBLE)[] AS supplied,
    NULL::STRUCT(period_start DATE, value DOUBLE)[] AS areas_unknown,
    {% endif %}
    max(observed) FILTER (WHERE period_start > {{ last }}) AS running
FROM {{ source | name }}
WHERE period = {{ period }}
    {% if total_alone %}
    AND area = 'all'
    {% endif %}
    {% if only %}
    AND area IN (SELECT unnest({{ only }})[2])
    {% endif %}
GROUP BY condition, area;

-- A condition with nothing in these periods must be seen not to have been assessed.
INSERT INTO series_cells (condition, area)
SELECT condition, area
FROM (
    SELECT unnest({{ conditions }}) AS condition, 'all' AS area
    {% if not total_alone %}
    UNION
    SELECT condition, area FROM counts WHERE area IS NOT NULL
    {% endif %}
)
WHERE condition NOT IN (SELECT condition FROM series_cells);

CREATE OR REPLACE TEMP TABLE series AS
WITH outbreaks AS (
    SELECT condition, area, list({period_start: period_start, value: 1::DOUBLE}) AS confirmed
    FROM ({% with series = "series_cells" %}{% include "monitors/masked.sql" %}{% endwith %})
    GROUP BY condition, area
),

residents AS (
    {% if population %}
    SELECT area, on_timeline(list({period_start: period_start, value: population::DOUBLE})) AS population
    FROM (SELECT area, year, sum(population) AS population FROM monitor_populations GROUP BY area, year)
    JOIN monitor_periods USING (year)
    WHERE complete
    GROUP BY area
    {% else %}
    SELECT NULL::VARCHAR AS area, NULL::DOUBLE[] AS population
    {% endif %}
)

SELECT condition, area, on_timeline(observed) AS observed, on_timeline(supplied) AS supplied, population,
    on_timeline(confirmed) AS confirmed, on_timeline(areas_unknown) AS areas_unknown, running
FROM series_cells
LEFT JOIN outbreaks USING (condition, area)
LEFT JOIN residents USING (area)
{% if only %}
WHERE [condition, area] IN (SELECT unnest({{ only }}))
{% endif %};

DROP TABLE series_cells;
