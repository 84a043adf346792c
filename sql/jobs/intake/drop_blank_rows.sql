-- Empty rows, and the header wherever it is repeated. Deleting leaves the other rows their numbers.
DELETE FROM intake_raw
WHERE (true {% for header in headers %} AND intake_blank(c{{ loop.index0 }}) {% endfor %})
{% if has_header %}
    OR rowid = (SELECT min(rowid) FROM intake_raw)
{% endif %}
    OR (true {% for header in headers[:50] %} AND coalesce(c{{ loop.index0 }}, '') = {{ header }} {% endfor %})
