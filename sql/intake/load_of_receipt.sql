SELECT rows_read, rows_skipped FROM loads WHERE receipt = {{ receipt }}
