-- Each stratum's number and its value in each column that the study stratifies by.
SELECT * FROM study_strata
