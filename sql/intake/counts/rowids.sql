-- One row for each superseded count.
SELECT DISTINCT _stored AS stored FROM {{ superseded }}
