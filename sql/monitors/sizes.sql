-- One row for each condition: about how many rows it takes to count, as records and as periods of series.
WITH kinds AS (
    SELECT condition, count(*) AS records, approx_count_distinct(area) AS areas
    FROM {{ snapshot.cases }}
    GROUP BY condition
    UNION ALL
    SELECT condition, count(*), approx_count_distinct(area)
    FROM {{ snapshot.counts }}
    GROUP BY condition
    UNION ALL
    SELECT condition, count(*), (SELECT approx_count_distinct(area) FROM {{ snapshot.persons }})
    FROM {{ snapshot.episodes }}
    GROUP BY condition
)

SELECT condition,
    sum(records) + {{ periods }} * greatest(max(areas), (SELECT count(*) FROM {{ snapshot.areas }})) AS size
FROM kinds
GROUP BY condition
