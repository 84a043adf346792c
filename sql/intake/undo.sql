{% include "intake/retire.sql" %}

INSERT INTO {{ kind | name }} BY NAME
SELECT * EXCLUDE (replaced_by, replaced_at) REPLACE ({{ load_id }} AS load_id)
FROM replaced.{{ kind | name }}
WHERE replaced_by = {{ undone }};

SELECT count(*) FROM {{ kind | name }} WHERE load_id = {{ load_id }}
