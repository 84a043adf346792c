-- One row for each word that needs quotes to be a column's name.
SELECT keyword_name FROM duckdb_keywords() WHERE keyword_category <> 'unreserved'
