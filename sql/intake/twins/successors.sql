-- One row for each newcomer that began as a regular name fell silent, and that comes about as often: that name.
WITH regulars AS (
    SELECT *, 1 - days_present / (days + 1) AS chance_of_quiet_day, count(*) OVER (PARTITION BY kind) AS rivals
    FROM {{ runs }}
    WHERE days >= 6 AND days_present >= 6
),

newcomers AS (
    SELECT *
    FROM {{ runs }}
    JOIN (SELECT unnest({{ names }}::VARCHAR[]) AS name, unnest({{ first_days }}::DATE[]) AS first_day) USING (name)
    WHERE cases >= 3
)

SELECT new.name AS name, min_by(old.name, (abs(ln(growth)), old.name)) AS former
FROM newcomers AS new
JOIN regulars AS old USING (kind)
CROSS JOIN LATERAL (SELECT (new.cases + 1) / new.days / ((old.cases + 1) / old.days) AS growth)
WHERE old.began_ago >= new.began_ago + 6
    -- Its silence is too long for chance, in any of the names that might have been picked.
    AND pow(chance_of_quiet_day, old.ended_ago) * rivals < 0.02
    -- Late reports may overlap a little, but there is no long gap between the two.
    AND old.last_day <= new.first_day + 14
    AND (new.first_day <= old.last_day + 14 OR pow(chance_of_quiet_day, old.ended_ago - new.began_ago - 1) > 0.01)
    AND growth BETWEEN 1 / 4 AND 10
GROUP BY new.name
ORDER BY new.name
