-- Store what the night found.
INSERT INTO signals BY NAME SELECT {{ run_id }} AS run_id, * FROM night_signals;

{% if not rehearsal %}
CREATE OR REPLACE TEMP TABLE changed_alerts AS SELECT * FROM night_alerts EXCEPT SELECT * FROM alerts;
DELETE FROM alerts WHERE alert_id IN (SELECT alert_id FROM changed_alerts);
INSERT INTO alerts SELECT * FROM changed_alerts ORDER BY alert_id;
{% endif %}
