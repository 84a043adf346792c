-- One row, with a number for each of these columns: in how many of the rows that lack an onset it is filled.
SELECT [
{% for position in positions %}
    count(*) FILTER (lower(trim(c{{ position }})) NOT IN {{ missing }}),
{% endfor %}
] AS filled
FROM {{ raw }}
WHERE rowid + {{ first_row }} IN (SELECT _row FROM {{ faults }} WHERE field = 'onset_date' AND cause = 'missing')
