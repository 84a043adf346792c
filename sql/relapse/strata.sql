-- One row for each combination of the factors' values that someone in the study has.
WITH combinations AS (
    SELECT DISTINCT everyone {% for factor in factors %}, {{ factor | name }}{% endfor %}

    FROM {{ candidates }}
    WHERE left_out IS NULL
)

SELECT CAST(row_number() OVER (ORDER BY combinations) AS INTEGER) AS stratum, *
FROM combinations
