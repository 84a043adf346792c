-- One row for each area, year and sex that has age groups, with their labels.
SELECT area, year, sex, list(DISTINCT age_group ORDER BY age_group) AS age_groups
FROM {{ populations }}
WHERE age_group IS NOT NULL
GROUP BY area, year, sex
