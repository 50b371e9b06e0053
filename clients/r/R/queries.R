# The calls that an analyst can make.

ap_sql <- function(hub, query, epsilon, delta = NULL, ...) {
  table_of(run_round(hub, sql_query(query, epsilon, delta), list(...)))
}

ap_glm <- function(hub, formula, family = stats::gaussian, epsilon, delta, subset = NULL, where = NULL, ...) {
  model <- model_of(formula)
  query <- glm_query(model, family_of(family), substitute(subset), where, epsilon, delta)
  fit_of(run_round(hub, query, list(...)), model)
}

ap_coxph <- function(hub, formula, epsilon, delta, subset = NULL, where = NULL, pieces = NULL, ...) {
  model <- model_of(formula)
  query <- surv_query("formula", model, pieces, NULL, substitute(subset), where, epsilon, delta)
  fit_of(run_round(hub, query, list(...)), model)
}

ap_survfit <- function(hub, formula, epsilon, delta = NULL, subset = NULL, where = NULL, pieces = NULL,
                       times = NULL, ...) {
  model <- model_of(formula)
  query <- surv_query("survival", model, pieces, times, substitute(subset), where, epsilon, delta)
  curves_of(run_round(hub, query, list(...)), model)
}

ap_explain <- function(hub, query, epsilon, delta = NULL, family = stats::gaussian, subset = NULL,
                       where = NULL, pieces = NULL, times = NULL, curves = !is.null(times), ...) {
  subset <- substitute(subset)
  if (inherits(query, "formula")) {
    model <- model_of(query)
    query <- if (model$has_surv || curves) {
      surv_query(if (curves) "survival" else "formula", model, pieces, times, subset, where, epsilon, delta)
    } else {
      glm_query(model, family_of(family), subset, where, epsilon, delta)
    }
  } else if (is.null(c(subset, where, pieces, times))) {
    query <- sql_query(query, epsilon, delta)
  } else {
    invalid("subset, where, pieces and times go with a formula, not with SQL")
  }
  reply <- call_api(hub, "/v1/explain", request_of(query, list(...), explain_fields))
  warn_of_missing(reply, "the result would lack")
  explanation_of(reply)
}

ap_schema <- function(hub) schema_of(call_api(hub, "/v1/schema"))

ap_releases <- function(hub, n = Inf) {
  if (!is.numeric(n) || !isTRUE(n >= 1)) {
    invalid("n must be a number, at least 1")
  }
  found <- list()
  before <- ""
  repeat {
    page <- call_api(hub, paste0("/v1/releases?limit=", min(200, floor(n) - length(found)), before))
    found <- c(found, page[["releases"]])
    if (is.null(page[["next"]]) || length(found) >= floor(n)) {
      return(listing_of(found))
    }
    before <- paste0("&before=", curl::curl_escape(page[["next"]]))
  }
}

ap_release <- function(hub, id) {
  if (!is_string(id) || !nzchar(id)) {
    invalid("the id must be one string")
  }
  release <- call_api(hub, release_path(id))
  if (is.null(release[["result"]])) {
    stop(pending(release))
  }
  warn_of_missing(release, paste("the result", id, "lacks"))
  if (!is.null(release$result[["fit"]])) {
    fit_of(release)
  } else if (startsWith(release$result$title, "survival curves ")) {
    curves_of(release)
  } else {
    table_of(release)
  }
}
