-- One row for each sex and each age group of the people that no stratum of the populations takes in.
-- Ages that no group takes in have a blank label. The field 'date' has the age groups that look like dates.
{% from "store/strata/fits.sql" import fits_sex, fits_age_group, fits_age %}
WITH people AS (
    FROM {{ people }} LEFT JOIN {{ ages }} USING (age_group)
),

strata AS (
    FROM (SELECT DISTINCT sex, age_group FROM {{ snapshot.populations }}) LEFT JOIN {{ ages }} USING (age_group)
),

misfits AS (
    SELECT 'sex' AS field, sex AS label, condition, cases, false AS tells_ages
    FROM people
    ANTI JOIN strata ON strata.sex IS NOT NULL AND {{ fits_sex("people", "strata") | sql }}
    WHERE sex IS NOT NULL AND EXISTS (FROM strata WHERE sex IS NOT NULL)

    UNION ALL

    SELECT 'age_group', age_group, condition, cases, coalesce(youngest, age) IS NOT NULL
    FROM people
    ANTI JOIN strata
        ON strata.age_group IS NOT NULL
        AND ({{ fits_age_group("people", "strata") | sql }} OR {{ fits_age("people", "strata") | sql }})
    WHERE (age_group IS NOT NULL OR age IS NOT NULL) AND EXISTS (FROM strata WHERE age_group IS NOT NULL)

    UNION ALL

    SELECT 'date', age_group, condition, cases, false
    FROM people
    WHERE age_group IN (SELECT unnest({{ dates }}::VARCHAR[]))
)

SELECT field, label,
    list(DISTINCT condition ORDER BY condition) AS conditions,
    sum(cases)::BIGINT AS cases,
    sum(cases) / (SELECT sum(cases) FROM people) AS share,
    bool_or(tells_ages) AS tells_ages
FROM misfits
GROUP BY field, label
ORDER BY field, cases DESC, label
