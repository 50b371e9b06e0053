# What can go wrong. No condition holds its call, since that may hold the token.

failure <- function(message, class = NULL, reply = list()) {
  errorCondition(
    message,
    error = reply[["error"]],
    id = reply[["id"]],
    reasons = reasons_of(reply),
    absent = strings(reply[["absent"]]),
    waiting_for = strings(c(reply[["approvers"]], reply[["holders"]])),
    class = c(class, "antiphon_error")
  )
}

invalid <- function(...) stop(failure(paste0(...), "antiphon_invalid"))

# The call may or may not have arrived, and may succeed if it is made again.
no_answer <- function(hub, cause, class = NULL) {
  failure(
    paste0("no answer from ", hub$url, ": ", cause),
    c(class, "antiphon_no_answer", "antiphon_unreachable")
  )
}

failure_of <- function(status, reply) {
  class <- switch(reply[["error"]] %||% "unknown",
    refused = "antiphon_refused",
    invalid = , conflict = , `too-large` = "antiphon_invalid",
    unauthorized = , forbidden = "antiphon_unauthorized"
  )
  failure(reply[["message"]] %||% sprintf("the answer (HTTP %d) is not Antiphon's", status), class, reply)
}

reasons_of <- function(reply) {
  refusals <- reply[["refusals"]]
  stats::setNames(strings(pluck(refusals, "reason")), strings(pluck(refusals, "user")))
}

warn_of_missing <- function(reply, lacks) {
  absent <- strings(reply[["absent"]])
  reasons <- reasons_of(reply)
  missing <- c(sprintf("%s (absent)", absent), sprintf("%s (%s)", names(reasons), reasons))
  if (length(missing) > 0) {
    warning(warningCondition(
      paste(lacks, "the rows of", paste(missing, collapse = "; ")),
      absent = absent, reasons = reasons, class = "antiphon_missing_users"
    ))
  }
}
