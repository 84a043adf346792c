-- One row for each set of age groups that some census has.
SELECT DISTINCT age_groups FROM {{ censuses }} ORDER BY ALL
