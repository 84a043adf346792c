-- The entries, with a total that the file gives under two names only once.
{% from "intake/counts/lists.sql" import listed %}
FROM {{ marked }}
QUALIFY row_number() OVER (
    PARTITION BY {{ listed(counts.series + counts.dates) | sql }}, stratified_by ORDER BY observed DESC, _entry
) = 1
