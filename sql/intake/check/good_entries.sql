-- One row for each good entry; of identical ones with a key, only the first.
SELECT *
FROM {{ entries }}
{% if leaves_some_out %}
WHERE _entry NOT IN (
    SELECT _entry FROM {{ faults }}
    {% if shared_keys %}
    UNION ALL
    SELECT _entry FROM {{ shared_keys }} WHERE is_later
    {% endif %}
)
{% endif %}
