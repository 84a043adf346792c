-- The table condition_settings: surveillance.toml's [conditions], under the records' spellings or their joint name.
WITH given AS (
    SELECT
        unnest({{ names }}::VARCHAR[]) AS name,
        unnest({{ joint_names }}::VARCHAR[]) AS joint_name,
        unnest({{ gap_days }}::INTEGER[]) AS gap_days
)

SELECT coalesce(joint_name, conditions.condition, given.name) AS condition, gap_days
FROM given
LEFT JOIN conditions ON conditions.condition_key = condition_key(given.name)
