-- Everything is stated, so that DuckDB guesses nothing. The header comes in as the first row.
CREATE OR REPLACE TEMP TABLE intake_raw AS
FROM read_csv(
    {{ path }},
    columns = { {% for index in range(width) %} c{{ index }}: 'VARCHAR', {% endfor %} },
    delim = {{ separator }}, quote = '"', escape = '"', skip = {{ above }}, header = false,
    auto_detect = false, strict_mode = true, compression = 'none', hive_partitioning = false,
    max_line_size = {{ longest_line }}
);

SELECT count(*), (SELECT c0 FROM intake_raw LIMIT 1) FROM intake_raw
