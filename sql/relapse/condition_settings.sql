-- One row, for the study's condition as records.sql numbers it.
SELECT 0 AS condition, {{ gap_days }} AS gap_days
