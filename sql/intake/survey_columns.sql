-- Those of these columns that have a value, and whether any is a number or a masked one, such as <5.
SELECT position, bool_or(regexp_full_match(cell, '[\s<>]*[+-]?\d[\d.,\s\p{Z}*]*')) AS has_numbers
FROM (
    SELECT unnest({{ positions }}) AS position,
        unnest([{% for position in positions %} c{{ position }}, {% endfor %}]) AS cell
    FROM intake_raw
)
WHERE NOT intake_blank(cell) AND lower(trim(cell)) NOT IN {{ missing }}
GROUP BY position
