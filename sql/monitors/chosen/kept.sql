-- One row for each record that a monitor's criteria keep. They may ask about its person and its area too.
SELECT record.*
FROM {{ records }} AS record
{% if joins_person %}
LEFT JOIN {{ snapshot.persons }} AS person ON person.person_id = record.person_id
{% endif %}
{% if joins_place %}
LEFT JOIN {{ snapshot.areas }} AS place ON place.area = {{ area }}
{% endif %}
WHERE {{ is_kept }}
    {% if drops_totals %}
    AND record.area IS DISTINCT FROM 'all'
    {% endif %}
