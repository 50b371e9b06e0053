test_that("R's syntax becomes SQL", {
  sql <- function(expr) sql_of(substitute(expr))
  expect_equal(sql(!a.b == 1 | c != 1e5 & TRUE), '((NOT ("a.b" = 1)) OR (("c" <> 100000) AND TRUE))')
  expect_equal(sql(-x^2 - -1), '((-POWER("x", 2)) - (-1))')
  expect_equal(sql(x %in% c(1:2, -4)), '("x" IN (1, 2, (-4)) AND "x" IS NOT NULL)')
  expect_equal(sql(`a"b` == "it's') OR ('%s"), "(\"a\"\"b\" = 'it''s'') OR (''%s')")
  expect_equal(sql(2 * (x > 1)), '(2 * (CASE WHEN ("x" > 1) THEN 1 WHEN NOT ("x" > 1) THEN 0 END))')
  expect_equal(sql_of(bquote(d < .(as.Date("2024-02-29")))), sql(d < as.Date("2024-02-29")))
})

test_that("what the server would read otherwise is refused", {
  for (expr in expression(
    round(x), log(x, 2), pmin(x, 1, na.rm = TRUE), x %in% wards, x %in% c(1, NA), x > Inf, x$y, as.Date(x)
  )) {
    expect_error(sql_of(expr), class = "antiphon_invalid")
  }
  for (formula in c(~x, y ~ ., y ~ factor(x, levels = 1:2), Surv(start, end, event) ~ x, y ~ strata(g))) {
    expect_error(model_of(formula), class = "antiphon_invalid")
  }
})

test_that("a formula is sent with its terms written out", {
  expect_equal(model_of(y ~ a:b + b - 1)$text, "`y` ~ 0 + `a`:`b` + `b`")
  expect_equal(model_of(y ~ offset(log(t)) + a / b)$text, '`y` ~ `a` + `a`:`b` + offset(log(("t")))')
  expect_equal(
    model_of(survival::Surv(event = s == 2, time = `days in`) ~ 1)$text,
    'Surv(`days in`, I((("s" = 2)))) ~ 1'
  )
})

test_that("only a default link is taken", {
  expect_equal(family_of("binomial")$link, "logit")
  expect_error(family_of(binomial("probit")), "default link")
  expect_error(family_of(Gamma), "gaussian, binomial or poisson")
})
