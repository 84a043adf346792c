-- One row for each of the table's first rows.
SELECT [{% for position in range(width) %} coalesce(c{{ position }}, ''), {% endfor %}] AS cells
FROM (FROM {{ raw }} LIMIT {{ rows }})
