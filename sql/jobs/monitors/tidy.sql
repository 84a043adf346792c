-- Give back the memory of a monitor's working tables.
{% for view in ("stratum_sizes",) %}
DROP VIEW IF EXISTS temp.{{ view | name }};
{% endfor %}
{% for table in (
    "series", "verdicts", "monitor_periods", "monitor_populations", "monitor_counts", "stratum_events", "risk_by_period",
    "pooled_counts"
) %}
DROP TABLE IF EXISTS temp.{{ table | name }};
{% endfor %}
