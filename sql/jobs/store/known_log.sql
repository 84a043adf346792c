-- What people had done about alerts before a run began.
SELECT * FROM {{ database | name }}.main.alert_log
{% if run_id is not none %}
WHERE after_run < {{ run_id }}
{% endif %}
