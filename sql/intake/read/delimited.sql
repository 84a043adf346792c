-- One row for each line of a CSV, from its header on. Everything is stated, so that DuckDB guesses nothing.
SELECT *
FROM read_csv(
    {{ path }},
    columns = { {% for position in range(width) %} c{{ position }}: 'VARCHAR', {% endfor %} },
    delim = {{ separator }}, quote = '"', escape = '"', skip = {{ rows_above }}, header = false,
    auto_detect = false, strict_mode = true, compression = 'none', hive_partitioning = false,
    max_line_size = {{ longest_line }}
)
