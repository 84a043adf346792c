-- One row for each of the table's last rows, from the bottom up.
SELECT
    rowid,
    [{% for position in range(width) %} coalesce(c{{ position }}, ''), {% endfor %}] AS cells
FROM {{ raw }}
WHERE rowid IN (SELECT rowid FROM {{ raw }} ORDER BY rowid DESC LIMIT {{ rows }})
ORDER BY rowid DESC
