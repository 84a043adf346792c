-- One row for each period by which the feed has counted these conditions so far.
SELECT DISTINCT period
FROM {{ counts }}
WHERE feed = {{ feed }} AND condition IN (SELECT condition FROM {{ conditions }})
