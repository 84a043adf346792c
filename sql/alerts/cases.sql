-- One row for each case that an alert counted. In `cases`, _series is the name of each one's series.
SELECT * EXCLUDE (feed, load_id, _series)
FROM {{ cases }}
WHERE condition = {{ alert.condition }}
    AND onset_date BETWEEN {{ first_day }} AND {{ alert.last_day }}
    {% if alert.cluster_areas %}
    AND list_contains({{ alert.cluster_areas }}, area)
    {% elif alert.area != "all" and not alert.cluster_start %}
    AND _series = {{ alert.area }}
    {% endif %}
ORDER BY onset_date, case_id
