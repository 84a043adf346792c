-- One row for each span in which the exposure has its effect. Induction runs from the start of a
-- whole course, so that a repeat prescription does not wait for it again.
WITH shifted AS (
    SELECT
        person_id,
        exposure,
        start_date + {{ study.induction_days }} AS start_date,
        end_date + {{ study.carryover_days }} AS end_date
    FROM {{ snapshot.exposure_courses }}
)

SELECT person_id, exposure, start_date, end_date
FROM shifted
WHERE end_date IS NULL OR end_date > start_date

UNION ALL

-- A span of no days, for nobody. Without any, the view exposure_time would have no rows at all.
SELECT 0, 0, DATE '2000-01-01', DATE '2000-01-01'
