-- One row for each series, year and stratum, with the ages that its group takes in: 0-4, 5 to 14, <1 or 65+.
WITH written AS (
    SELECT area, year, sex, age_group,
        regexp_extract_all(age_group, '\d+')::DOUBLE[] AS bounds,
        regexp_matches(age_group, '^\s*(<|under|less|menos)', 'i') AS below,
        regexp_matches(age_group, '\+|>|≥|over|older|más', 'i') AS above
    FROM {{ populations }}
    WHERE coalesce(sex, age_group) IS NOT NULL
)

SELECT area, year, sex, age_group, to_json([sex, age_group])::VARCHAR AS stratum,
    CASE
        WHEN below OR starts_with(age_group, '≤') THEN 0
        WHEN regexp_matches(age_group, '^\s*(>[^=]|over)', 'i') THEN bounds[1] + 1
        ELSE bounds[1]
    END AS youngest,
    CASE
        WHEN above THEN 'infinity'::DOUBLE
        WHEN below AND NOT contains(age_group, '=') THEN bounds[1] - 1
        ELSE bounds[-1]
    END AS oldest
FROM written
