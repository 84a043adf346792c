-- One row: the bad entries, the rows that they are in, and the entries that repeat another exactly.
SELECT
    count(DISTINCT _entry) AS bad_entries,
    count(DISTINCT _row) AS bad_rows,
{% if shared_keys %}
    (SELECT count(*) FROM {{ shared_keys }} WHERE is_later AND other_row IS NULL) AS repeats
{% else %}
    0 AS repeats
{% endif %}
FROM {{ faults }}
