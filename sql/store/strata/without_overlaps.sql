-- One row for each population, less the age groups whose people another group of their census counts.
WITH overlaps_of_grouping (age_groups, age_group) AS (
    VALUES {% for each in overlaps %}({{ each.grouping }}, {{ each.left_out }}), {% endfor %}
),

left_out AS (
    SELECT area, year, sex, age_group
    FROM {{ censuses }}
    JOIN overlaps_of_grouping USING (age_groups)
)

SELECT *
FROM {{ populations }} AS population
ANTI JOIN left_out
    ON left_out.area = population.area
    AND left_out.year = population.year
    AND left_out.sex IS NOT DISTINCT FROM population.sex
    AND left_out.age_group = population.age_group
