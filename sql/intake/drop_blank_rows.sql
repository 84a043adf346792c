-- Empty rows, and the header wherever it is repeated. Deleting leaves the other rows their numbers.
DELETE FROM intake_raw
WHERE CASE WHEN intake_blank(c0)
    THEN intake_blank(concat({% for header in headers %}c{{ loop.index0 }}, {% endfor %}''))
END
{% if has_header %}
    OR rowid = (SELECT min(rowid) FROM intake_raw)
{% endif %}
    OR (true {% for header in headers[:50] %} AND coalesce(c{{ loop.index0 }}, '') = {{ header }} {% endfor %})
