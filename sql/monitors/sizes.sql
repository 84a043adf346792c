-- One row for each condition: about how many rows it takes to count, as records and as periods of series.
WITH kinds AS (
    -- To count each condition's own areas would take ten times as long.
    SELECT condition, sum(cases) AS records,
        least(records, (SELECT count(DISTINCT area) FROM {{ snapshot.cases }})) AS areas
    FROM {{ snapshot.case_days }}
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

-- A monitor's criteria may leave a condition no record, and it still has series of zeros.
SELECT condition,
    coalesce(sum(records), 0) + {{ periods }} * greatest(max(areas), (SELECT count(*) FROM {{ snapshot.areas }})) AS size
FROM (SELECT unnest({{ conditions }}) AS condition)
LEFT JOIN kinds USING (condition)
GROUP BY condition
