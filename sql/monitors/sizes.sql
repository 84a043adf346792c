-- One row for each condition: about how many rows it takes to count, as records and as periods of series.
WITH kinds AS (
    SELECT condition, count(*) AS records, approx_count_distinct(area) AS areas FROM cases GROUP BY condition
    UNION ALL
    SELECT condition, count(*), approx_count_distinct(area) FROM counts GROUP BY condition
    UNION ALL
    SELECT condition, count(*), (SELECT approx_count_distinct(area) FROM persons) FROM episodes GROUP BY condition
)

SELECT condition, sum(records) + {{ periods }} * greatest(max(areas), (SELECT count(*) FROM areas))
FROM kinds
GROUP BY condition
