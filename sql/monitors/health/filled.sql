-- One row for each feed, condition, span and column: how many records came, and how many of them have it.
-- A record is in the shortest span, in days before the night, that holds it.
WITH tallies AS (
    SELECT feed, condition,
        CASE {% for days in spans %}WHEN day >= {{ snapshot.as_of }} - {{ days }} THEN {{ days }} {% endfor %}END AS days,
        count(*) AS records,
        [{% for column in columns %}count({{ ("cell_" ~ loop.index0) | name }}), {% endfor %}] AS filled
    FROM {{ arrivals }}
    WHERE kind <> 'episodes' AND day >= {{ snapshot.as_of }} - {{ spans | max }}
    GROUP BY ALL
)

SELECT feed, condition, days, records, unnest({{ columns }}) AS "column", unnest(filled) AS filled
FROM tallies
WHERE condition IN (SELECT unnest({{ conditions }}::VARCHAR[]))
