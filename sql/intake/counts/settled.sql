-- One row for each entry, without the columns that were needed on the way.
{% from "intake/counts/lists.sql" import listed %}
SELECT _entry, {{ listed(counts.columns) | sql }}
FROM {{ counts.rows }}
