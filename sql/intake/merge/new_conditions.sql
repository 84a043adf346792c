-- One row for each condition that the file brings, and that the site lacks.
SELECT DISTINCT key AS condition_key, condition
FROM {{ spellings }}
WHERE key NOT IN (SELECT condition_key FROM {{ conditions }})
{% if rows_were_skipped %}
    AND condition IN (SELECT condition FROM {{ entries }})
{% endif %}
