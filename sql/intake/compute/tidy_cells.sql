-- One row for each row of the file: all that an expression can see of it. A blank is NULL.
{% from "intake/expressions.sql" import tidy %}
SELECT rowid AS _rowid,
{% for position in positions %}
    {{ tidy("c" ~ position) | sql }} AS c{{ position }},
{% endfor %}
FROM {{ raw }}
