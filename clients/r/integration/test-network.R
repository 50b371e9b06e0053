# Gateways, proxies and silent servers, as stand-ins on loopback.

count <- "SELECT COUNT(*) FROM data"

# A status of 0 drops the connection.
answer <- function(status, reply = "", silence = 0) list(status, reply, silence)
refused <- list(error = "refused", message = "the end")

stand_in <- function(..., until = parent.frame()) {
  answers <- jsonlite::toJSON(list(...), auto_unbox = TRUE)
  process <- processx::process$new("python3", c("stand_in.py", answers), stdout = "|")
  withr::defer(process$kill(), until)
  port <- character()
  while (length(port) == 0 && process$is_alive()) {
    process$poll_io(1000)
    port <- process$read_output_lines(1)
  }
  list(hub = antiphon::ap_connect(paste0("http://127.0.0.1:", port), "t"), calls = process$read_output_lines)
}

test_that("a gateway's error or a cut is sent again under one id, and the server's own is not", {
  server <- stand_in(POST = list(
    answer(502), answer(503, list(error = "overloaded")), answer(504, list(error = "Gateway Timeout")),
    answer(0), answer(504, list(error = "timed-out", message = "the round timed out"))
  ))
  problem <- expect_error(ap_sql(server$hub, count, 1), "the round timed out", class = "antiphon_error")
  expect_equal(server$calls(), rep(paste("POST", problem$id), 5))
})

test_that("a running round outlasts the timeout behind a gateway", {
  server <- stand_in(POST = list(answer(504)), GET = list(answer(202, list(state = "running")), answer(504)))
  expect_error(
    ap_sql(server$hub, count, 1, id = "r", timeout = 0), '504.*id = "r"',
    class = "antiphon_unreachable"
  )
  expect_equal(grep("POST", server$calls(), value = TRUE), c("POST r", "POST r"))
})

test_that("a round that waits says for whom, once", {
  waiting <- answer(202, list(message = "waiting for north", approvers = list("north")))
  server <- stand_in(POST = list(waiting, waiting, answer(403, refused), waiting))
  told <- capture_messages(expect_error(ap_sql(server$hub, count, 1), class = "antiphon_refused"))
  expect_equal(told, "waiting for north\n")
  problem <- expect_error(
    suppressMessages(ap_sql(server$hub, count, 1, id = "r", timeout = 0)),
    class = "antiphon_pending"
  )
  expect_equal(problem[c("id", "waiting_for")], list(id = "r", waiting_for = "north"))
})

test_that("a silent server is given up", {
  server <- stand_in(POST = list(answer(403, refused, 60)), GET = list(answer(403, refused, 60)))
  expect_error(ap_sql(server$hub, count, 1, timeout = 0), "frozen", class = "antiphon_unreachable")
})

test_that("a live server may take longer", {
  server <- stand_in(POST = list(answer(403, refused, 4)), GET = list(answer(405, list(error = "method"))))
  expect_error(ap_sql(server$hub, count, 1, id = "r", timeout = 0), class = "antiphon_refused")
  expect_equal(sum(server$calls() == "POST r"), 1)
})

test_that("a redirect is not followed", {
  server <- stand_in(GET = list(answer(302)))
  expect_error(ap_schema(server$hub), "HTTP 302")
  expect_equal(server$calls(), "GET")
})

test_that("a proxy that refuses the password is asked once, and never for loopback", {
  proxy <- stand_in(CONNECT = list(answer(407)), GET = list(answer(407)))
  address <- sub("//", "//ann:wrong@", proxy$hub$url)
  withr::local_envvar(https_proxy = address, http_proxy = address, no_proxy = NA, NO_PROXY = NA)
  expect_error(ap_sql(ap_connect("https://hub.invalid", "t"), count, 1), "the proxy wants a password")
  expect_error(ap_schema(stand_in(GET = list(answer(403, refused)))$hub), "the end")
  expect_equal(proxy$calls(), "CONNECT")
})

test_that("releases come a page at a time", {
  page <- function(id, ...) answer(200, list(releases = list(list(id = id, query = "q", epsilon = 1)), ...))
  releases <- ap_releases(stand_in(GET = list(page("b", `next` = "b"), page("a")))$hub)
  expect_equal(releases$id, c("b", "a"))
  expect_true(all(is.na(releases$time)))
})
