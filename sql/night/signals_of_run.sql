-- A run's signals, with the columns of the table signals.
SELECT {{ run_id }} AS run_id, *
FROM {{ signals }}
{% if in_order %}
ORDER BY monitor, condition, area, method, period_start
{% endif %}
