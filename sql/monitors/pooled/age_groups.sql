-- One row for each series, year and stratum, with the ages that its group takes in.
SELECT area, year, sex, age_group, to_json([sex, age_group])::VARCHAR AS stratum, youngest, older
FROM {{ populations }}
LEFT JOIN {{ ages }} USING (age_group)
WHERE coalesce(sex, age_group) IS NOT NULL
