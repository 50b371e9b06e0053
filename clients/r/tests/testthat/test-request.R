test_that("one key, and one user, are still arrays", {
  options <- list(
    keys = list(g = factor("a")), only = "north", max_rows = 2, timeout = 1, person = NULL,
    bounds = list(d = as.Date(c("2020-01-01", "2021-01-01")))
  )
  expect_equal(
    as.character(jsonlite::toJSON(request_of(list(sql = "s"), options, round_fields), auto_unbox = TRUE)),
    paste0(
      '{"query":{"sql":"s","keys":{"g":["a"]},"maxRows":2,',
      '"bounds":{"d":{"min":"2020-01-01","max":"2021-01-01"}}},"only":["north"]}'
    )
  )
})

test_that("a wrong option is refused before anything is sent", {
  request <- function(...) request_of(list(), list(...), round_fields)
  expect_error(request(weights = 1), "'weights' is unknown")
  expect_error(request(1), "is unknown")
  expect_error(request(bounds = c(0, 1)), "one entry for each column")
  expect_error(request(bounds = list(x = 1:3)), "least and greatest")
  expect_error(request(keys = list(x = c("a", NA))), "no NA")
})

test_that("an id neither follows nor moves R's seed", {
  set.seed(1)
  state <- .Random.seed
  expect_false(anyDuplicated(replicate(100, new_id())) > 0)
  expect_identical(.Random.seed, state)
  expect_match(new_id(), "^[A-Za-z0-9._-]{1,64}$")
})

test_that("a token is never printed", {
  hub <- ap_connect("https://127.0.0.1:1/", " s3cret\n", NULL)
  shown <- capture.output(hub, str(hub), dput(hub), unclass(hub), format(hub), summary(hub))
  expect_match(shown[1], "https://127.0.0.1:1$")
  expect_false(any(grepl("s3cret", shown)))
  for (wrong in list(
    c("https://hub", "s3cret\r\nX: y"), c("https://hub/#token=s3cret", "t"), c("https://a:s3cret@hub", "t"),
    c("s3cret", "https://hub")
  )) {
    problem <- expect_error(ap_connect(wrong[1], wrong[2], NULL), class = "antiphon_invalid")
    expect_false(any(grepl("s3cret", capture.output(print(problem), str(problem)))))
  }
})

test_that("plain HTTP beyond loopback is a warning", {
  expect_warning(ap_connect("http://127.0.0.1.example.org", "t", NULL), "in the clear")
  expect_silent(ap_connect("http://[::1]:7500", "t", NULL))
})
