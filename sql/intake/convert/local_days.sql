-- One row for each entry, with a column's zoned times replaced by the days on which they fell in the site's zone.
{% from "intake/expressions.sql" import local_time %}
SELECT * REPLACE (
    coalesce(({{ local_time(column, own_zone, zone, has_a_zone) | sql }})::DATE::VARCHAR, {{ column | name }})
        AS {{ column | name }}
)
FROM {{ cells }}
