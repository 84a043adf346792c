-- Give back the memory of a monitor's working tables.
DROP VIEW IF EXISTS temp.stratum_sizes;
{% for table in (
    "series", "verdicts", "monitor_periods", "monitor_populations", "monitor_counts", "stratum_events", "risk_by_period",
    "pooled_counts", "monitor_verdicts"
) %}
DROP TABLE IF EXISTS temp.{{ table | name }};
{% endfor %}
