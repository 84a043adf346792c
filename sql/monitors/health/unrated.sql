-- One row for each condition, with the strata that have no rate, or only a cruder one than the rates could give.
WITH detail AS (
    SELECT condition, count(sex) > 0 AS has_sexes, count(age_group) > 0 AS has_ages
    FROM {{ snapshot.reference_rates }}
    GROUP BY condition
)

SELECT condition,
    list(coalesce(nullif(concat_ws(' ', sex, age_group), ''), 'all') ORDER BY sex, age_group) AS strata
FROM {{ rates }}
JOIN detail USING (condition)
WHERE rate IS NULL
    OR (NOT is_by_sex AND NOT is_by_age AND ((has_sexes AND sex IS NOT NULL) OR (has_ages AND age_group IS NOT NULL)))
GROUP BY condition
ORDER BY condition
