-- The cases that an alert counted. `series` is the name of a case's series, as its monitor makes it.
SELECT record.* EXCLUDE (feed, load_id)
FROM known_cases AS record
LEFT JOIN known_areas AS place ON place.area = record.area
WHERE record.condition = {{ alert.condition }}
    AND record.onset_date BETWEEN {{ alert.cluster_start or alert.first_period }} AND {{ alert.last_day }}
    {% if alert.cluster_areas %}
    AND list_contains({{ alert.cluster_areas }}, record.area)
    {% elif alert.area != "all" and not alert.cluster_start %}
    AND coalesce(nullif({{ series | sql }}, 'all'), 'unknown') = {{ alert.area }}
    {% endif %}
ORDER BY record.onset_date, record.case_id
