-- Kulldorff's signals join the others.
INSERT INTO monitor_signals BY NAME
SELECT {{ monitor }} AS monitor, 'kulldorff' AS method, {{ period }} AS period, *
FROM cluster_signals
{% if only %}
WHERE [condition, area] IN (SELECT unnest({{ only }}))
{% endif %}
