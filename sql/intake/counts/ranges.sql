-- The rows of odd_numbers.sql for a column of counts, with the bounds of those that are ranges or are withheld.
WITH spellings AS (
    SELECT *, lower(regexp_replace(spelt, '[\s\p{Z}]', '', 'g')) AS packed,
        regexp_replace(packed, '[,.](\d{3})|\*+$', '\1', 'g') AS digits,
        TRY_CAST(regexp_extract(digits, '\d+') AS BIGINT) AS first,
        TRY_CAST(regexp_extract(digits, '\d+$') AS BIGINT) AS last
    FROM {{ odd_numbers }}
),

bounded AS (
    SELECT *, CASE
        WHEN packed IN {{ withheld | map("replace", " ", "") | list }} OR spelt IN ('X', 's') THEN [0, NULL]
        WHEN regexp_full_match(digits, '(<|(less|fewer)than|under|menosde|moinsde|unter|wenigerals)\d+') AND first > 0
            THEN [0, first - 1]
        WHEN regexp_full_match(digits, '(<=|≤)\d+') THEN [0, first]
        WHEN regexp_full_match(digits, '(>|morethan|over|másde|maisde|plusde|über|mehrals)\d{1,12}') THEN [first + 1, NULL]
        WHEN regexp_full_match(digits, '(>=|≥)\d+|\d+\+') THEN [first, NULL]
        WHEN regexp_full_match(digits, '\d+(-|–|to|a|à|bis)[1-9]\d*') AND first < last THEN [first, last]
    END AS bounds
    FROM spellings
)

SELECT spelt, first_row, missing OR bounds[1] IS NOT NULL AS missing, point, comma,
    bounds[1] AS at_least,
    bounds[2] AS at_most,
    regexp_full_match(packed, '\d\d?-\pL{3,4}\.?|\pL{3,4}\.?-\d\d|\d+[-/]\d\d?[-/]\d+(00:00:00)?') AS is_a_date
FROM bounded
