source("federation.R", local = TRUE, encoding = "UTF-8")
federation <- start_federation(Sys.getenv("ANTIPHON_LAUNCHER"), environment())
hub <- federation$hub
count <- "SELECT COUNT(*) AS n FROM data WHERE age > 60"
withr::local_pdf(NULL)

# At epsilon 20 the noise is a small part of a standard error, so two of those are out of its reach. A column
# that is misnamed or mistranslated is many more away.
expect_close <- function(ours, exact, errors) {
  testthat::expect_equal(names(ours), names(exact))
  testthat::expect_equal(is.na(ours), is.na(exact))
  testthat::expect_lt(max(abs(ours - exact) / errors, na.rm = TRUE), 2)
}

expect_like <- function(fit, exact, ...) {
  expect_close(coef(fit), coef(exact), sqrt(diag(vcov(fit))))
  testthat::expect_equal(dimnames(vcov(fit)), dimnames(vcov(exact)))
  rows <- exact$data[seq(1, 7000, 70), ]
  exact$coefficients <- coef(fit)
  testthat::expect_equal(predict(fit, rows, ...), predict(exact, rows, ...))
}

test_that("from the schema to a frame, with one charge for one id", {
  ada <- federation$analyst("ada", 30)
  schema <- ap_schema(ada)
  expect_equal(schema$columns$name, names(cohort))
  expect_equal(schema$columns$keys[[2]], c("F", "M"))
  expect_equal(schema$users$max_epsilon, c(NA, 26, 22))
  expect_output(print(schema), "ada has 30 left")
  expect_equal(nrow(ap_releases(ada)), 0)

  query <- "SELECT site, COUNT(*) AS n, AVG(age) AS age FROM data GROUP BY site"
  keys <- list(site = c("St Mary's", "Z\u00fcrich"))
  explained <- ap_explain(ada, query, 20, keys = keys, bounds = list(age = c(0, 110)))
  expect_match(as.data.frame(explained)$part, "[0, 110]", fixed = TRUE)
  expect_output(print(ap_explain(ada, count, 1, 1e-6)), "With no delta the errors would be less")
  result <- ap_sql(ada, query, 20, keys = keys, purpose = "a test")
  frame <- as.data.frame(result)
  expect_named(frame, c("site", "n", "n_low", "n_high", "age", "age_low", "age_high"))
  expect_named(as.data.frame(result, intervals = FALSE), c("site", "n", "age"))
  expect_equal(frame$site, keys$site)
  # A step has epsilon 5 or more, so an error of 20 has a chance below 1e-30.
  expect_lt(max(abs(frame$n - table(cohort$site)[keys$site])), 20)
  expect_output(print(result), result$id, fixed = TRUE)

  expect_equal(as.data.frame(ap_sql(ada, query, 20, keys = keys, id = result$id)), frame)
  expect_equal(as.data.frame(ap_release(ada, result$id)), frame)
  expect_equal(ap_schema(ada)$analyst$remaining, 10)
  expect_error(ap_sql(ada, count, 11), class = "antiphon_refused")
  expect_equal(dim(as.data.frame(ap_sql(ada, paste(count, "HAVING COUNT(*) < -1000"), 1))), c(0, 1))
  listed <- ap_releases(ada)
  expect_equal(as.list(listed[2, c("id", "analyst")]), list(id = result$id, analyst = "ada"))
  expect_false(anyNA(listed$time))
  expect_equal(ap_releases(ada, 1), listed[1, ])
})

test_that("failures are conditions", {
  refusal <- expect_error(ap_sql(hub, count, 30), class = "antiphon_refused")
  expect_named(refusal$reasons, c("user-2", "user-3"), ignore.order = TRUE)
  expect_match(refusal$reasons[["user-3"]], "22")
  expect_error(ap_sql(hub, "SELECT AVG(height) FROM data", 1), "height", class = "antiphon_invalid")
  expect_error(ap_schema(ap_connect(federation$url, "wrong", federation$ca)), class = "antiphon_unauthorized")
  expect_error(ap_sql(ap_connect(federation$url, "t", NULL), count, 1), "not trusted")
})

test_that("a logistic model is R's own", {
  formula <- death ~ I(age / 10):sex + sex + log(kappa) + I(!flc.grp %in% 8:10) + I((creatinine > 1) * 2)
  fit <- ap_glm(hub, formula, binomial, epsilon = 20, delta = 1e-6)
  exact <- glm(formula, binomial, cohort)
  expect_like(fit, exact)
  expect_like(fit, exact, type = "response")
  expect_equal(dimnames(coef(summary(fit))), dimnames(coef(summary(exact))))
  expect_equal(formula(fit), formula, ignore_attr = TRUE)
  expect_equal(nobs(fit), nobs(exact), tolerance = 0.05)
  served <- do.call(rbind.data.frame, fit$raw$result$fit$coefficients)
  expect_equal(unname(confint(fit)), cbind(served$low, served$high), tolerance = 1e-6)
  expect_output(print(summary(fit)), "Pr(>|z|)", fixed = TRUE)
  expect_equal(plot(fit, main = "Death")[, "estimate"], exp(coef(fit)[-1]))

  rows <- cohort[1:9, ]
  errors <- predict(fit, rows, type = "response", se.fit = TRUE)
  design <- model.matrix(delete.response(terms(exact)), rows, xlev = exact$xlevels)
  expect_equal(errors$se.fit, sqrt(diag(design %*% vcov(fit) %*% t(design))) * errors$fit * (1 - errors$fit))
  withr::local_options(contrasts = c("contr.sum", "contr.poly"))
  expect_equal(predict(fit, transform(rows, sex = tolower(sex)), type = "response"), errors$fit)
  expect_error(predict(fit, transform(rows, sex = "X")), "new levels: X")
  expect_error(predict(fit, rows[-1]), "lacks age")
  expect_error(predict(fit), "needs newdata")

  past <- ap_release(hub, fit$id)
  expect_equal(unname(coef(past)), unname(coef(fit)))
  expect_error(predict(past, rows), fit$id, fixed = TRUE)
  expect_length(grepRaw(federation$token, serialize(fit, NULL), fixed = TRUE), 0)
})

test_that("a linear model takes a subset, dates and no intercept", {
  formula <- kappa ~ 0 + site + I(pmin(age, 90)^2) + seen + ifelse(sex == "M", "a + b", "c:(d")
  fit <- ap_glm(
    hub, formula,
    epsilon = 20, delta = 1e-6, subset = age %% 5 != 0 & seen < as.Date("2002-01-01"),
    keys = list(site = sort(unique(cohort$site)))
  )
  exact <- glm(formula, gaussian, cohort, subset = age %% 5 != 0 & seen < as.Date("2002-01-01"))
  expect_like(fit, exact)
  expect_equal(nobs(fit), nobs(exact), tolerance = 0.05)
})

test_that("a Poisson model takes an offset", {
  formula <- death ~ offset(log(futime)) + age + factor(flc.grp %/% 4)
  fit <- ap_glm(hub, formula, "poisson", epsilon = 20, delta = 1e-6, where = "futime > 365")
  expect_like(fit, glm(formula, poisson, cohort, subset = futime > 365), type = "response")
})

test_that("hazards are those of coxph", {
  fit <- ap_coxph(hub, Surv(futime, death == 1) ~ age + sex, epsilon = 20, delta = 1e-6, pieces = 5)
  exact <- survival::coxph(survival::Surv(futime, death == 1) ~ age + sex, cohort)
  expect_close(coef(fit), coef(exact), sqrt(diag(vcov(fit))))
  expect_equal(nrow(fit$baseline), 5)
  expect_equal(dimnames(coef(summary(fit))), dimnames(coef(summary(exact))))
  expect_equal(dimnames(summary(fit)$conf.int), dimnames(summary(exact)$conf.int))
  exact$coefficients <- coef(fit)
  rows <- cohort[1:9, ]
  expect_equal(predict(fit, rows, type = "risk"), predict(exact, rows, type = "risk", reference = "zero"))
  expect_match(ap_explain(hub, Surv(futime, death) ~ sex, 1, 1e-6)$query, "proportional hazards")
})

test_that("curves are those of survfit", {
  times <- c(500, 1000, 2000, 3000)
  curves <- ap_survfit(hub, Surv(futime, death) ~ sex + I(age >= 70), epsilon = 20, times = times)
  exact <- summary(survival::survfit(survival::Surv(futime, death) ~ sex + I(age >= 70), cohort), times)
  rows <- summary(curves)
  expect_equal(levels(rows$strata), trimws(levels(exact$strata)))
  expect_close(rows$surv, exact$surv, exact$std.err)
  expect_equal(summary(curves, times = 1000)$surv, rows$surv[rows$time == 1000])
  expect_error(summary(curves, times = 7), "known only at")
  expect_equal(plot(curves, xlab = "Days"), rows)
  expect_equal(summary(ap_release(hub, curves$id))$surv, rows$surv)
  expect_match(ap_explain(hub, Surv(futime, death) ~ sex, 1, times = 9)$query, "survival curves")

  lost <- ap_survfit(hub, Surv(futime, death) ~ 1, epsilon = 0.1, subset = age > 100, pieces = 3)
  expect_true(is.na(plot(lost)$surv[3]))
})

test_that("a fit's warnings are R's", {
  warned <- capture_warnings(fit <- ap_glm(hub, sex ~ age + kappa, binomial, 0.5, 1e-6, subset = age > 97))
  expect_gt(length(warned), 0)
  expect_equal(warned, fit$warnings)
  expect_output(print(fit), "sex ~ age \\+ kappa, for the event sex = M\n.*Warning: ")
})

test_that("a missing site is a warning", {
  expect_warning(ap_explain(hub, count, 24), "would lack the rows of user-3")
  warned <- expect_warning(ap_sql(hub, count, 24), class = "antiphon_missing_users")
  expect_named(warned$reasons, "user-3")
  expect_silent(ap_sql(hub, count, 1, only = c("user-1", "user-2")))
  federation$parties[["user-3"]]$kill()
  expect_warning(result <- ap_sql(hub, count, 1), "user-3 (absent)", fixed = TRUE)
  expect_output(print(result), "lacks the rows of user-3")
})
