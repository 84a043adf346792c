-- One row for each age group by which counts are stored.
SELECT DISTINCT age_group FROM {{ stored }} WHERE stratified_by IS NOT NULL AND age_group IS NOT NULL
