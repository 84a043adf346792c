-- The table condition_settings: surveillance.toml's [conditions], under the records' spellings.
SELECT coalesce(conditions.condition, given.name) AS condition, gap_days
FROM (SELECT unnest({{ names }}::VARCHAR[]) AS name, unnest({{ gap_days }}::INTEGER[]) AS gap_days) AS given
LEFT JOIN conditions ON conditions.condition_key = condition_key(given.name)
