-- One row for each change in a total of this monitor.
SELECT *
FROM {{ changes }}
WHERE monitor = {{ monitor }} AND area = 'all'
