-- One row for each unbroken course of an exposure, after merging records that overlap or touch. A
-- course covers the days after start_date, up to and including end_date, which is NULL while it lasts.
WITH records AS (
    SELECT person_id, exposure, start_date, coalesce(end_date, DATE '9999-12-31') AS end_date
    FROM exposures
),

with_latest_end AS (
    SELECT
        person_id,
        exposure,
        start_date,
        end_date,
        max(end_date) OVER (
            PARTITION BY person_id, exposure ORDER BY start_date, end_date
            ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
        ) AS latest_end
    FROM records
),

-- A new course begins with each record that starts after all the earlier ones have ended.
numbered AS (
    SELECT
        person_id,
        exposure,
        start_date,
        end_date,
        count(CASE WHEN start_date > latest_end THEN 1 END) OVER (
            PARTITION BY person_id, exposure ORDER BY start_date, end_date
        ) AS course
    FROM with_latest_end
)

SELECT person_id, exposure, min(start_date) AS start_date, nullif(max(end_date), DATE '9999-12-31') AS end_date
FROM numbered
GROUP BY person_id, exposure, course
