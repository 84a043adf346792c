-- One row for each record of the study's condition, or of its exposure, that is of a person in the study.
-- It is as the views expect it. There is one condition and one exposure, so each is 0, which sorts fastest.
SELECT candidates.person_number AS person_id, 0 AS {{ column | name }}, start_date, end_date
FROM {{ records }} AS records
JOIN {{ candidates }} AS candidates USING (person_id)
WHERE list_contains(CAST({{ spellings }} AS VARCHAR[]), records.{{ column | name }})
    AND candidates.left_out IS NULL
