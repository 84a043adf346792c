-- One row for each population or rate. A sex or age group that is a word for everybody is blank, as in other totals.
SELECT * REPLACE (
    if(lower(sex) IN {{ everybody }}, NULL, sex) AS sex,
    if(lower(age_group) IN {{ everybody }}, NULL, age_group) AS age_group
)
FROM {{ records }}
