-- The values that a column of a stored table takes, whatever their dates, to check a study's settings against.
SELECT DISTINCT CAST({{ column | name }} AS VARCHAR) AS name
FROM {{ database | name }}.main.{{ kind | name }}
ORDER BY name
