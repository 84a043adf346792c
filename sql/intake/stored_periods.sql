SELECT DISTINCT period
FROM counts
WHERE feed = {{ feed }} AND condition IN (SELECT condition FROM intake_conditions)
