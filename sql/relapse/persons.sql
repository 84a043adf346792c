-- One row for each person in the study, as the views expect it, with their stratum.
SELECT person_number AS person_id, entry_date AS follow_up_start, exit_date AS follow_up_end, follow_up_gaps, stratum
FROM {{ candidates }}
JOIN {{ strata }} USING (everyone {% for factor in factors %}, {{ factor | name }}{% endfor %})
WHERE left_out IS NULL
