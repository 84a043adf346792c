-- One row: the persons who died before their entry, and those who are not stored yet.
SELECT
    count(*) FILTER (TRY_CAST(death_date AS DATE) < follow_up_start) AS dead_at_entry,
    count(*) FILTER (person_id NOT IN (SELECT person_id FROM {{ stored }})) AS new
FROM {{ entries }}
