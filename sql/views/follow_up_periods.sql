-- One row for each unbroken period in which a person was followed: the days after entry_date, up to
-- and including exit_date. Days after the as-of date are left out, even where the exit is already planned.
WITH follow_up AS (
    SELECT
        person_id,
        follow_up_start AS entry_date,
        least(coalesce(follow_up_end, site_settings.as_of), site_settings.as_of) AS exit_date
    FROM persons
    CROSS JOIN site_settings
),

gaps AS (
    SELECT person_id, gap.left_on, gap.returned_on
    FROM (SELECT person_id, unnest(follow_up_gaps) AS gap FROM persons) AS listed
),

first_gaps AS (
    SELECT person_id, min(left_on) AS left_on
    FROM gaps
    GROUP BY person_id
),

-- The first period lasts until the first gap, and each later one from one gap to the next.
periods AS (
    SELECT person_id, entry_date, least(exit_date, coalesce(left_on, exit_date)) AS exit_date
    FROM follow_up
    LEFT JOIN first_gaps USING (person_id)

    UNION ALL

    SELECT
        person_id,
        greatest(entry_date, returned_on),
        least(exit_date, coalesce(lead(left_on) OVER (PARTITION BY person_id ORDER BY left_on), exit_date))
    FROM follow_up
    JOIN gaps USING (person_id)
)

SELECT person_id, entry_date, exit_date
FROM periods
WHERE exit_date > entry_date
