-- Rows like those of the step onsets, each for all of a day's onsets in an area, under its joint name.
-- The areas that are not asked for become one, whose name is empty. So the totals stay, and few zeros are made.
WITH renamed AS (
    SELECT * REPLACE (coalesce(joint_area, if(area = 'unknown', area, '')) AS area)
    FROM {{ snapshot.onsets }}
    LEFT JOIN {{ series }} USING (condition, area)
)

SELECT condition, source, area, day, sum(observed)::BIGINT AS observed
FROM renamed
GROUP BY condition, source, area, day
