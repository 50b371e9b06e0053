# Tables, explanations, the schema and the list of releases.

# Returns what every release has.
release_of <- function(release) {
  result <- release$result
  list(
    id = release$id,
    query = result$title,
    epsilon = as.numeric(result$epsilon),
    delta = result[["delta"]],
    participants = strings(release$participants),
    absent = strings(release$absent),
    refusals = reasons_of(release),
    notes = strings(result[["notes"]]),
    guarantee = result$guarantee,
    raw = release
  )
}

print_release <- function(x) {
  cat("\n", cost_of(x), ", from ", toString(x$participants), ". Release ", x$id, ".\n", sep = "")
  missing <- c(x$absent, names(x$refusals))
  say(c(if (length(missing) > 0) paste0("It lacks the rows of ", toString(missing), "."), x$notes))
}

cost_of <- function(x) paste0("Epsilon ", x$epsilon, if (!is.null(x$delta)) paste(" and delta", x$delta))

say <- function(paragraphs) writeLines(strwrap(paragraphs, exdent = 2))

table_of <- function(release) structure(release_of(release), class = "antiphon_table")

# The generic fixes the name row.names.
as.data.frame.antiphon_table <- function(x, row.names = NULL, optional = FALSE, ..., # nolint: object_name.
                                         intervals = TRUE) {
  result <- x$raw$result
  table <- result[["table"]] %||% list(
    columns = list("label", result$statistic),
    rows = lapply(result$estimates, function(one) {
      list(list(value = one$label), list(value = one$value, interval = one))
    })
  )
  columns <- lapply(seq_along(table$columns), function(i) {
    cells <- lapply(table$rows, `[[`, i)
    own <- list(pluck(cells, "value"))
    if (intervals && any(lengths(lapply(cells, `[[`, "interval")) > 0)) {
      own <- c(own, lapply(c("low", "high"), function(end) as.numeric(pluck(cells, "interval", end))))
    }
    stats::setNames(own, paste0(table$columns[[i]], c("", "_low", "_high")[seq_along(own)]))
  })
  as.data.frame(list2DF(do.call(c, columns)), row.names = row.names)
}

print.antiphon_table <- function(x, digits = 4, ...) {
  print(as.data.frame(x), digits = digits, row.names = FALSE, ...)
  print_release(x)
  invisible(x)
}

explanation_of <- function(reply) {
  both <- reply[["gaussian"]]
  structure(
    list(
      query = reply$sql,
      epsilon = as.numeric(reply$epsilon),
      delta = both[["delta"]],
      expected_errors = errors_of(reply$parts),
      pure_errors = if (length(both[["pureParts"]]) > 0) errors_of(both$pureParts),
      less_error = both[["lessError"]],
      queries_left = both[["queriesLeft"]],
      raw = reply
    ),
    class = "antiphon_explanation"
  )
}

errors_of <- function(parts) {
  errors <- lapply(parts, `[[`, "expectedErrors")
  data.frame(
    part = rep(strings(pluck(parts, "name")), lengths(errors)),
    of = strings(lapply(errors, names)),
    error = as.numeric(unlist(errors))
  )
}

as.data.frame.antiphon_explanation <- function(x, ...) as.data.frame(x$expected_errors, ...)

print.antiphon_explanation <- function(x, digits = 3, ...) {
  say(c(x$query, "", paste0(cost_of(x), " would give these root mean square errors:")))
  print(x$expected_errors, digits = digits, row.names = FALSE, right = FALSE, ...)
  say(c(
    if (identical(x$less_error, "pure")) "With no delta the errors would be less.",
    sprintf("The users who are present can pay for %s such queries.", x$queries_left),
    "Nothing was spent."
  ))
  invisible(x)
}

schema_of <- function(reply) {
  columns <- frame_of(reply$columns, name = "name", type = "type", gaps = "gaps")
  # Lists, since the bounds of a date are text.
  for (end in c("min", "max")) {
    columns[[end]] <- lapply(reply$columns, function(column) column[[end]] %||% NA)
  }
  for (names in c("keys", "users")) {
    columns[[names]] <- lapply(reply$columns, function(column) strings(column[[names]]))
  }
  users <- frame_of(
    reply$users,
    name = "name", person = "person", budget = "budget", remaining = "remaining", max_epsilon = "maxEpsilon",
    gaussian_budget = c("gaussian", "epsilon"), gaussian_used = c("gaussian", "used"),
    delta = c("gaussian", "delta"), min_users = "minUsers", min_collusion = "minCollusion",
    security = "security", approval = "approval", paused = "paused"
  )
  structure(
    list(
      columns = columns, users = users, absent = strings(reply$absent), analyst = reply[["analyst"]],
      raw = reply
    ),
    class = "antiphon_schema"
  )
}

print.antiphon_schema <- function(x, ...) {
  cat("Columns:\n")
  print(x$columns, row.names = FALSE, ...)
  cat("\nUsers:\n")
  print(x$users[!vapply(x$users, function(column) all(is.na(column)), NA)], row.names = FALSE, ...)
  say(c(
    if (length(x$absent) > 0) paste0("Absent: ", toString(x$absent), "."),
    sprintf("%s has %s left of a budget of %s.", x$analyst$name, x$analyst$remaining, x$analyst$budget)
  ))
  invisible(x)
}

listing_of <- function(releases) {
  data.frame(
    id = strings(pluck(releases, "id")),
    time = as.POSIXct(strings(pluck(releases, "time")), tz = "UTC", format = "%Y-%m-%dT%H:%M:%OS"),
    analyst = strings(pluck(releases, "analyst")),
    query = strings(pluck(releases, "query")),
    epsilon = as.numeric(pluck(releases, "epsilon")),
    delta = as.numeric(pluck(releases, "delta"))
  )
}
