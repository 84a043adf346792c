-- Make a small table hold the wanted rows, writing only what differs so that the file does not grow.
DELETE FROM {{ table }} AS held
WHERE held IN (SELECT held FROM {{ table }} AS held EXCEPT SELECT wanted FROM {{ wanted }} AS wanted);

INSERT INTO {{ table }} SELECT * FROM {{ wanted }} EXCEPT SELECT * FROM {{ table }};
