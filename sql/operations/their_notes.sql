-- Notes that hold one of the ids as a whole word.
SELECT entry_id, alert_id
FROM alert_log, unnest({{ ids }}::VARCHAR[]) AS ids (id)
WHERE regexp_matches(note, '(^|[^\pL\pN])' || regexp_escape(id) || '($|[^\pL\pN])', 'i')
GROUP BY ALL
ORDER BY entry_id
