-- Deletes empty rows, and the header wherever it stands. The other rows keep their numbers.
{% from "intake/expressions.sql" import is_blank %}
{% set whole_row %} concat({% for header in headers %} c{{ loop.index0 }}, {% endfor %} '') {% endset %}
DELETE FROM {{ raw }}
-- The first cell settles nearly every row, and spares joining the others.
WHERE CASE WHEN {{ is_blank("c0") | sql }} THEN {{ is_blank(whole_row) | sql }} END
{% if starts_with_header %}
    OR rowid = 0
{% endif %}
    OR (
        true
    {% for header in headers[:50] %}
        AND coalesce(c{{ loop.index0 }}, '') = {{ header }}
    {% endfor %}
    )
