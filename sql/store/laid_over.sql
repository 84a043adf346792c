-- A view, reading these relations in place of the stored tables of their names.
{% for name, rows in tables.items() %}
{{ ("WITH" if loop.first else ",") | sql }} {{ name | name }} AS NOT MATERIALIZED (FROM {{ rows }})
{% endfor %}
FROM (
{{ view.select | sql }}
)
