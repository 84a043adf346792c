-- One row for each way in which the file spells a condition, in the order of first use.
{% from "intake/expressions.sql" import tidy %}
WITH spellings AS (
    -- As an aggregate, the spelling keeps the filter below from being worked out for every row of the file.
    SELECT any_value(condition) AS spelt, min(_row) AS first_row
    FROM {{ cells }}
    GROUP BY condition
),

tidy_spellings AS (
    SELECT spelt, first_row, regexp_replace({{ tidy("spelt") | sql }}, '[\s\p{Z}]+', ' ', 'g') AS tidied
    FROM spellings
)

SELECT spelt, tidied, condition_key(tidied) AS key
FROM tidy_spellings
WHERE tidied NOT IN {{ missing }}
ORDER BY first_row
