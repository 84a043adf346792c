-- One row for each stratum of the censuses, less the totals that are given beside their parts.
SELECT DISTINCT sex, age_group
FROM (SELECT *, (sex IS NOT NULL)::INTEGER + 2 * (age_group IS NOT NULL)::INTEGER AS detail FROM {{ snapshot.populations }})
QUALIFY detail = max(detail) OVER (PARTITION BY area, year)
