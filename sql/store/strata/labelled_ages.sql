-- One row for each label of an age group, with the ages that it takes in: from `youngest`, and below `older`.
SELECT
    unnest({{ labels }}::VARCHAR[]) AS age_group,
    unnest({{ youngest }}::DOUBLE[]) AS youngest,
    unnest({{ older }}::DOUBLE[]) AS older
