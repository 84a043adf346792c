-- One row for each condition with reference rates, and each stratum of the population: the narrowest rate that
-- takes it in, or a blank.
{% from "store/strata/fits.sql" import fits_sex, fits_age_group %}
WITH rates AS (
    SELECT condition, sex, age_group, youngest, older, rate
    FROM {{ snapshot.reference_rates }}
    LEFT JOIN {{ ages }} USING (age_group)
    WHERE condition IN (SELECT unnest({{ conditions }}::VARCHAR[]))
),

strata AS (
    SELECT condition, sex, age_group, youngest, older
    FROM (SELECT DISTINCT sex, age_group FROM {{ populations }})
    LEFT JOIN {{ ages }} USING (age_group)
    CROSS JOIN (SELECT DISTINCT condition FROM rates)
)

SELECT strata.condition, strata.sex, strata.age_group, rates.rate,
    rates.sex IS NOT NULL AS is_by_sex,
    rates.age_group IS NOT NULL AS is_by_age
FROM strata
LEFT JOIN rates
    ON rates.condition = strata.condition
    AND {{ fits_sex("strata", "rates") | sql }}
    AND {{ fits_age_group("strata", "rates") | sql }}
QUALIFY row_number() OVER (
    PARTITION BY strata.condition, strata.sex, strata.age_group
    ORDER BY NOT is_by_age, rates.older - rates.youngest, -rates.youngest, NOT is_by_sex, rates.age_group, rates.sex
) = 1
