testthat::test_check("antiphon")
