-- One row for each object in a wrapper such as {"data": [...]}: a lone object with one list of objects in it.
WITH members AS (
    SELECT unnest(json_extract(json, '$.*')) AS member
    FROM {{ objects }}
    WHERE (SELECT count(*) FROM {{ objects }}) = 1
),

lists AS MATERIALIZED (
    SELECT member
    FROM members
    WHERE json_type(member, '$[0]') = 'OBJECT'
)

SELECT unnest(json_extract(member, '$[*]')) AS json
FROM lists
WHERE (SELECT count(*) FROM lists) = 1
