-- For each of these columns: its filled cells, and how many of them look like numbers.
SELECT position, count(*) AS filled, count(*) FILTER (regexp_full_match(cell, '\s*[+-]?\d[\d.,\s\p{Z}]*')) AS numbers
FROM (
    SELECT unnest({{ positions }}) AS position, unnest([{% for position in positions %} c{{ position }}, {% endfor %}]) AS cell
    FROM intake_raw
)
WHERE NOT intake_blank(cell) AND lower(trim(cell)) NOT IN {{ missing }}
GROUP BY position
