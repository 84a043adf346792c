-- One row for each condition, sex, age group and age among some cases and counts, with how many there are.
SELECT condition, sex, age_group, if(age < 2, age, floor(age)) AS age, count(*) AS cases
FROM {{ snapshot.cases }}
WHERE onset_date >= {{ since }} {% if load_id %}AND load_id = {{ load_id }}{% endif %}

GROUP BY ALL

UNION ALL

SELECT condition, sex, age_group, NULL, sum(observed)
FROM {{ snapshot.counts }}
WHERE observed > 0 AND period_end >= {{ since }} {% if load_id %}AND load_id = {{ load_id }}{% endif %}

GROUP BY ALL
