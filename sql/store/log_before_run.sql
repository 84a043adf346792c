-- What people had done about alerts before a run began; with no run, all that they have done.
SELECT * FROM {{ alert_log }}
{% if run_id is not none %}
WHERE after_run < {{ run_id }}
{% endif %}
