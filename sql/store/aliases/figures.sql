-- One row for each count or population, less those that another name's figure for the same time stands for.
-- Names that have come side by side in one file are parts, which add up. Otherwise the later figure is a correction.
{% set key = key | map("name") | join(", ") | sql %}
WITH figures AS (
    SELECT row({{ key }}) AS _key, _written, max(load_id) AS load_id, sum({{ figure | sql }}) AS figure
    FROM {{ renamed }}
    WHERE _is_joined
    GROUP BY ALL
),

pairs AS (
    SELECT
        _key, own._written, own.figure, other.figure AS other_figure,
        other.load_id > own.load_id AS other_is_later,
        bool_or(other.load_id = own.load_id) OVER (PARTITION BY own._written, other._written) AS are_parts
    FROM figures AS own
    JOIN figures AS other USING (_key)
    WHERE other._written IS DISTINCT FROM own._written
),

-- A table with a row for every name has a blank or a zero for the one that is not in use.
outdated AS (
    SELECT _key, _written
    FROM pairs
    WHERE (figure IS NULL AND other_figure IS NOT NULL) OR (other_is_later AND other_figure > 0 AND NOT are_parts)
)

SELECT * EXCLUDE (_written, _is_joined)
FROM {{ renamed }} AS record
ANTI JOIN outdated ON outdated._written = record._written AND outdated._key = row({{ key }})
