# From a function's arguments to the body of a request.

# Each option's field in the JSON. The timeout stays with the client.
query_fields <- c(
  bounds = "bounds", keys = "keys", person = "person", max_rows = "maxRows", quantile_bins = "quantileBins"
)
explain_fields <- c(collusion = "collusion", security = "security", only = "only", group_rows = "groupRows")
round_fields <- c(
  id = "id", collusion = "collusion", security = "security", only = "only", max_charges = "maxCharges",
  min_users = "minUsers", wait_for = "waitFor", purpose = "purpose", timeout = NA
)

request_of <- function(query, options, fields) {
  known <- c(names(query_fields), names(fields))
  given <- names(options) %||% character(length(options))
  wrong <- given[!given %in% known | duplicated(given)]
  if (length(wrong) > 0) {
    invalid("the option '", wrong[1], "' is unknown or repeated; the options are ", toString(known))
  }
  options <- without_null(options)
  options$bounds <- by_column(options[["bounds"]], "bounds", "list(age = c(0, 100))", bounds_of)
  options$keys <- by_column(options[["keys"]], "keys", 'list(sex = c("F", "M"))', as.list)
  if (!is.null(options[["only"]])) {
    options$only <- as.list(strings(options$only))
  }
  c(list(query = c(without_null(query), renamed(options, query_fields))), renamed(options, fields))
}

renamed <- function(options, fields) {
  sent <- intersect(names(options), names(fields)[!is.na(fields)])
  stats::setNames(options[sent], fields[sent])
}

by_column <- function(columns, what, example, convert) {
  if (length(columns) == 0) {
    return(NULL)
  }
  named <- is.list(columns) && !is.null(names(columns)) && all(nzchar(names(columns)))
  if (!named || anyDuplicated(names(columns)) || anyNA(columns, recursive = TRUE)) {
    invalid(what, " must be a list with one entry for each column and no NA, such as ", example)
  }
  lapply(columns, function(values) convert(unname(if (is.object(values)) as.character(values) else values)))
}

bounds_of <- function(ends) {
  if (length(ends) != 2) {
    invalid("a column's bounds are its least and greatest value, such as c(0, 100)")
  }
  list(min = ends[[1]], max = ends[[2]])
}

sql_query <- function(query, epsilon, delta) {
  if (!is_string(query)) {
    invalid("the query must be one string of SQL")
  }
  list(sql = query, epsilon = epsilon, delta = delta)
}

# `subset` is an unevaluated condition, and `more` has the fields of this kind of query.
formula_query <- function(kind, model, subset, where, epsilon, delta, more) {
  if (!is.null(where) && (!is.null(subset) || !is_string(where))) {
    invalid("give either subset, a condition in R, or where, one string of SQL")
  }
  c(
    stats::setNames(list(model$text), kind),
    list(where = if (is.null(subset)) where else sql_of(subset), epsilon = epsilon, delta = delta),
    more
  )
}

glm_query <- function(model, family, ...) {
  if (model$has_surv) {
    invalid("a formula with Surv() is for ap_coxph() or ap_survfit()")
  }
  formula_query("formula", model, ..., more = list(family = families[[family$family]][["name"]]))
}

surv_query <- function(kind, model, pieces, times, ...) {
  if (!model$has_surv) {
    invalid("the formula must start with Surv(time, event)")
  }
  times <- if (!is.null(times)) as.list(unname(times))
  formula_query(kind, model, ..., more = list(pieces = pieces, times = times))
}

families <- list(
  gaussian = c(name = "linear", link = "identity"),
  binomial = c(name = "logistic", link = "logit"),
  poisson = c(name = "poisson", link = "log"),
  quasipoisson = c(name = "poisson", link = "log")
)

# Takes a family in the three ways that glm() does.
family_of <- function(family) {
  if (is_string(family) && family %in% names(families)) {
    family <- getExportedValue("stats", family)
  }
  if (is.function(family)) {
    family <- family()
  }
  if (!inherits(family, "family") || !identical(families[[family$family]][["link"]], family$link)) {
    invalid("the family must be gaussian, binomial or poisson, with its default link")
  }
  family
}
