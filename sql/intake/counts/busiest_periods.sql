-- One row for each count in the periods with the most cases, among which the sums of a column's values show best.
-- A period here is everything in the key but that column. A withheld count is NaN.
{% from "intake/counts/lists.sql" import listed %}
{% set others = (counts.series + counts.dates) | reject("eq", column) | list %}
WITH cells AS NOT MATERIALIZED (
    SELECT hash({{ listed(others) | sql }}) AS period_key,
        coalesce({{ column | name }}, '') AS value,
        coalesce(observed, 'NaN'::DOUBLE) AS figure,
        observed AS known
    FROM {{ counts.rows }}
    WHERE coalesce(observed, at_least) IS NOT NULL
),

-- Sums can be checked only where nothing is withheld, so those periods come first.
busiest AS (
    SELECT period_key, count(known) = count(*) AS is_whole, sum(known) AS cases
    FROM cells
    GROUP BY period_key
    ORDER BY is_whole DESC, cases DESC, period_key
    LIMIT {{ most }}
),

ranked AS (
    SELECT period_key, row_number() OVER (ORDER BY is_whole DESC, cases DESC, period_key) AS rank FROM busiest
)

SELECT rank, value, figure
FROM cells
JOIN ranked USING (period_key)
