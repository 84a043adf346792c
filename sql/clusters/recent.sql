-- What a monitor's scan reads: where and when the cases were, or else the areas' counts.
{% if source == "cases" %}
SELECT onset_date, area, x, y, longitude, latitude
FROM {{ snapshot.cases }}
WHERE condition = {{ condition }} AND onset_date BETWEEN {{ first }} AND {{ last }}
{% else %}
SELECT period_start, period_end, period, nullif(area, 'unknown') AS area, observed
FROM {{ snapshot.window_counts }}
WHERE condition = {{ condition }} AND period = {{ period }} AND period_start BETWEEN {{ first }} AND {{ last }}
    AND area <> 'all'
{% endif %}
