-- One row for each page, column and value: how many of the page's cases have it, and how many of the usual ones.
-- The usual cases are those of the years before, but for the days that are left out. A blank value is unknown.
{% set values %}{% for place in range(columns) %}{{ ("value_" ~ place) | name }}, {% endfor %}{% endset %}
WITH asked AS (
    SELECT DISTINCT page, condition, unnest(areas) AS area, true AS is_asked FROM {{ pages }}
),

-- The areas that no page is about become one.
lately AS (
    SELECT * REPLACE (coalesce(joint_area, '') AS area)
    FROM {{ people }}
    LEFT JOIN {{ areas_alike }} USING (condition, area)
    WHERE day BETWEEN {{ first_day }} - {{ usual_days }} AND {{ last_day }}
),

-- A condition has several pages, so its cases are counted before they are dealt out.
each_day AS (
    SELECT
        condition, area, day,
        CASE
            {% for place in range(columns) %}
            WHEN grouping({{ ("value_" ~ place) | name }}) = 0 THEN {{ place }}
            {% endfor %}
        END AS place,
        coalesce({{ values | sql }} NULL) AS value,
        sum(cases) AS cases
    FROM lately
    GROUP BY condition, area, day, GROUPING SETS ({{ values | sql }})
),

dated AS (
    SELECT page, day, place, value, cases,
        day >= first_day AS is_now,
        is_everywhere OR coalesce(is_asked, false) AS is_here
    FROM each_day
    JOIN (SELECT page, condition, first_day, last_day, areas = ['all'] AS is_everywhere FROM {{ pages }})
        USING (condition)
    LEFT JOIN asked USING (page, area)
    WHERE day BETWEEN first_day - {{ usual_days }} AND last_day
),

left_out AS (
    SELECT page, unnest(left_out) AS span FROM {{ pages }}
)

-- "Female" and "female" are one value.
SELECT
    dated.page,
    place,
    min(value) AS value,
    sum(if(is_now AND is_here, cases, 0))::BIGINT AS cases,
    sum(if(NOT is_now AND is_here, cases, 0))::BIGINT AS usual_here,
    sum(if(NOT is_now, cases, 0))::BIGINT AS usual_anywhere
FROM dated
ANTI JOIN left_out ON left_out.page = dated.page AND NOT is_now AND day BETWEEN span[1] AND span[2]
GROUP BY dated.page, place, lower(dated.value)
ORDER BY ALL
