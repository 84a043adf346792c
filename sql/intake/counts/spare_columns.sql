-- One row for each of these columns: how many distinct values it has, and how many of those are numbers.
{% from "intake/expressions.sql" import is_blank %}
WITH cells AS (
    SELECT rowid AS row,
        unnest({{ positions }}) AS position,
        unnest([{% for position in positions %} c{{ position }}, {% endfor %}]) AS cell
    FROM {{ raw }}
),

-- As an aggregate, the value keeps the filter below from being worked out for every cell of the file.
distinct_cells AS (
    SELECT position, trim(any_value(cell)) AS value, min(row) AS first_row
    FROM cells
    GROUP BY position, cell
),

judged AS (
    SELECT *,
        regexp_full_match(value, '[\s<>=≤≥]*[+−-]?\d[\d.,''\s\p{Z}*]*\+?|\d{1,3} ?[-–] ?[1-9]\d{0,2}') AS is_number,
        regexp_full_match(value, '-?(\d*[.,](\d\d?|\d{4,})|0[.,]\d+)') AND NOT regexp_matches(value, '[.,]0+$')
            AS is_fraction
    FROM distinct_cells
    WHERE NOT {{ is_blank("value") | sql }} AND lower(value) NOT IN {{ missing }}
)

SELECT position, header,
    count(value) AS values,
    count(*) FILTER (is_number) AS numbers,
    count(*) FILTER (is_fraction) AS fractions,
    coalesce(min_by(value, first_row, {{ most }}), []) AS examples
FROM (SELECT unnest({{ positions }}) AS position, unnest({{ headers }}) AS header)
LEFT JOIN judged USING (position)
GROUP BY position, header
ORDER BY position
