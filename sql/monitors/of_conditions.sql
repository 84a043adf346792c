-- One row for each record of these conditions.
SELECT *
FROM {{ records }}
WHERE condition IN ({% for condition in conditions %}{{ condition }}, {% endfor %})
