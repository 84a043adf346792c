-- One row for each entry that is no subtotal, with the total under the name "all".
-- Where a period has several totals, the surest is kept.
{% from "intake/counts/lists.sql" import listed %}
{% set others = (counts.series + counts.dates) | reject("eq", "area") | list %}
WITH ranked AS (
    SELECT *, list_position({{ areas.of_all }}::VARCHAR[], coalesce(area, '')) AS _rank
    FROM {{ counts.rows }}
    WHERE NOT list_contains({{ areas.of_some }}::VARCHAR[], coalesce(area, ''))
)

SELECT * EXCLUDE (_rank) FROM ranked WHERE _rank IS NULL
UNION ALL
SELECT * EXCLUDE (_rank) REPLACE ('all' AS area)
FROM ranked
WHERE _rank IS NOT NULL
QUALIFY _rank = min(_rank) OVER (PARTITION BY {{ listed(others) | sql }})
