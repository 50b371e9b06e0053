# Sends a query until it is released, always under the same id.

queries_path <- "/v1/queries"
retry_seconds <- 0.5
least_silence <- 2
longest_pause <- 10
# A firewall may drop a quiet connection and tell neither end.
longest_call <- 600

now <- function() proc.time()[["elapsed"]]

# R's own generator would repeat an id after set.seed(), and disturb the caller's stream.
new_id <- function() paste0(format(Sys.time(), "%Y%m%d-%H%M%OS6-", tz = "UTC"), basename(tempfile("r")))

release_path <- function(id) paste0("/v1/releases/", curl::curl_escape(id))

run_round <- function(hub, query, options) {
  body <- request_of(query, options, round_fields)
  body$id <- body[["id"]] %||% new_id()
  if (!is_string(body$id)) {
    invalid("the id must be one string")
  }
  timeout <- options[["timeout"]] %||% 120
  if (!is.numeric(timeout) || !isTRUE(timeout >= 0)) {
    invalid("timeout must be a number of seconds")
  }
  release <- withCallingHandlers(
    await_release(hub, body, timeout),
    antiphon_error = function(problem) {
      problem$id <- body$id
      if (inherits(problem, c("antiphon_unreachable", "antiphon_pending"))) {
        problem$message <- paste0(problem$message, "\n", how_to_resume(body$id))
      }
      stop(problem)
    },
    interrupt = function(signal) message(how_to_resume(body$id))
  )
  warn_of_missing(release, paste("the result", body$id, "lacks"))
  release
}

how_to_resume <- function(id) sprintf('To go on without spending twice, ask again with id = "%s".', id)

await_release <- function(hub, body, timeout) {
  life <- list2env(list(heard_at = now()))
  deadline <- now() + timeout
  told <- NULL
  repeat {
    heard <- life$heard_at
    answer <- tryCatch(watched_post(hub, body, timeout, life), antiphon_no_answer = identity)
    if (!inherits(answer, "condition")) {
      if (!is.null(answer[["result"]])) {
        return(answer)
      }
      answer <- pending(answer)
      if (!identical(told, answer$message)) {
        told <- answer$message
        message(told)
      }
    }
    if (now() >= deadline) {
      cut <- inherits(answer, "antiphon_gateway") || life$heard_at != heard
      if (!cut || !is_running(hub, body$id)) {
        stop(answer)
      }
      life$heard_at <- now()
      deadline <- now() + timeout
    }
    Sys.sleep(retry_seconds)
  }
}

pending <- function(reply) {
  state <- reply[["state"]] %||% "unknown"
  words <- reply[["message"]] %||% paste("the round is not released yet; its state is", state)
  failure(words, "antiphon_pending", reply)
}

# While the POST is silent, other calls ask whether the server is alive. So a long round goes on, and a
# frozen server is given up. life$heard_at is the time of its last sign of life.
watched_post <- function(hub, body, patience, life) {
  response <- NULL
  keep <- function(outcome) response <<- outcome
  pool <- curl::new_pool()
  handle <- handle_of(hub, queries_path, body, longest_call)
  curl::multi_add(handle, done = keep, fail = keep, pool = pool)
  on.exit(curl::multi_cancel(handle))
  silence <- max(patience, least_silence)
  least <- now() + least_silence
  left <- function() max(least, life$heard_at + silence) - now()
  repeat {
    curl::multi_run(min(max(left() / 3, 0.01), longest_pause), pool = pool)
    if (!is.null(response)) {
      return(reply_of(hub, response))
    }
    if (left() <= 0) {
      stop(no_answer(hub, "it is frozen or out of reach"))
    }
    if (is_alive(hub, min(silence, longest_pause))) {
      life$heard_at <- now()
    }
  }
}

# The server refuses a GET of that path at once, however busy its round is.
is_alive <- function(hub, seconds) {
  answer <- tryCatch(call_api(hub, queries_path, seconds = seconds), antiphon_error = identity)
  !inherits(answer, "antiphon_unreachable")
}

# A gateway may cut a long round's call many times.
is_running <- function(hub, id) {
  reply <- tryCatch(call_api(hub, release_path(id), seconds = 2), antiphon_error = function(problem) NULL)
  identical(reply[["state"]], "running")
}
