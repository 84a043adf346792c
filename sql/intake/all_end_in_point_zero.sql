-- Whether a column of codes went through floating point, which writes 12 as 12.0.
WITH codes AS NOT MATERIALIZED (
    SELECT {{ field | name }} AS code FROM intake_cells WHERE {{ field | name }} <> ''
)

SELECT coalesce(suffix((SELECT code FROM codes LIMIT 1), '.0'), false)
    AND (SELECT code FROM codes WHERE NOT regexp_full_match(code, '(0|[1-9]\d*)\.0') LIMIT 1) IS NULL
