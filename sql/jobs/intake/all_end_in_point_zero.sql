-- Whether a column of codes went through floating point, which writes 12 as 12.0.
SELECT coalesce(suffix((SELECT {{ field | name }} FROM intake_cells WHERE {{ field | name }} <> '' LIMIT 1), '.0'), false)
    AND NOT EXISTS (
        FROM (FROM intake_cells WHERE {{ field | name }} <> '' AND NOT regexp_full_match({{ field | name }}, '(0|[1-9]\d*)\.0') LIMIT 1)
    )
