-- One row for each key. Of the records that aliases have given the same one, the last loaded stands.
SELECT * EXCLUDE (_written, _is_joined)
FROM {{ renamed }}
WHERE NOT _is_joined

UNION ALL

SELECT * EXCLUDE (_written, _is_joined)
FROM {{ renamed }}
WHERE _is_joined
    {% if "neighbour" in key %}
    AND neighbour <> area
    {% endif %}
QUALIFY row_number() OVER (
    PARTITION BY {{ key | map("name") | join(", ") | sql }}
    -- An area keeps the title and centre that its own code has.
    ORDER BY {% if key == ("area",) %}_written = [area] DESC, {% endif %}load_id DESC, _written
) = 1
