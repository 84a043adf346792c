-- One row for each key: of the entries that share it, the one that ends last.
SELECT *
FROM {{ entries }}
QUALIFY row_number() OVER (
    PARTITION BY {{ key | map("name") | join(", ") | sql }}
    ORDER BY {% if "end_date" in columns %} end_date DESC NULLS FIRST, {% endif %} _entry
) = 1
