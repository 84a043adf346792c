-- One row for each signal of any of a monitor's parts: its statistical detectors, its rule, and its scan for clusters.
{% for part in parts %}
FROM {{ part }}
{% if not loop.last %}
UNION ALL BY NAME
{% endif %}
{% endfor %}
