-- Make a small table hold these rows, writing only what differs so that the file does not grow.
CREATE OR REPLACE TEMP TABLE wanted AS {{ select | sql }};

DELETE FROM {{ table | name }} AS held WHERE held IN (SELECT held FROM {{ table | name }} AS held EXCEPT SELECT wanted FROM wanted);
INSERT INTO {{ table | name }} SELECT * FROM wanted EXCEPT SELECT * FROM {{ table | name }};
DROP TABLE wanted;
