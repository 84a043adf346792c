-- One row, of no interest. DuckDB checks a block's checksum when it reads it, so this finds damage anywhere in the table.
SELECT bit_xor(hash(COLUMNS(*)))
FROM {{ table }}
