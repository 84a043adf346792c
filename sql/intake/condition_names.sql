-- Every condition so far, and whether this file is the first to bring it.
SELECT condition,
    condition IN (SELECT condition FROM intake_conditions)
        AND condition_key NOT IN (SELECT condition_key FROM conditions) AS is_new
FROM intake_spellings
ORDER BY is_new, condition
