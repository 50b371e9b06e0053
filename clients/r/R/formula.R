# Writes a formula for the server, and matches what comes back with R's variables.

# Returns the text to send, and the terms of just that text.
model_of <- function(formula) {
  if (is_string(formula)) {
    formula <- stats::as.formula(formula)
  }
  if (!inherits(formula, "formula") || length(formula) != 3) {
    invalid("a formula has a response, then ~, and then its terms, such as y ~ x + g")
  }
  if ("." %in% all.vars(formula)) {
    invalid("name each term, in place of the dot")
  }
  # The caller's environment may hold the token, which a saved fit must not.
  environment(formula) <- asNamespace("stats")
  written <- stats::terms(formula, keep.order = TRUE)
  variables <- as.list(attr(written, "variables"))[-1]
  offsets <- variables[attr(written, "offset")]
  has_intercept <- attr(written, "intercept") == 1
  terms <- terms_of(written)

  joined <- function(parts, sign) Reduce(function(left, right) call(sign, left, right), parts)
  right <- joined(c(as.numeric(has_intercept), lapply(terms, joined, ":"), offsets), "+")
  texts <- c(
    if (!has_intercept) "0" else if (length(terms) == 0) "1",
    vapply(terms, function(term) paste(vapply(term, variable_text, ""), collapse = ":"), ""),
    vapply(offsets, offset_text, "")
  )
  list(
    formula = formula,
    terms = stats::terms(stats::as.formula(call("~", right), env = environment(formula))),
    text = paste(response_text(formula[[2]]), "~", paste(texts, collapse = " + ")),
    has_surv = head_of(formula[[2]]) == "Surv"
  )
}

# Returns the variables of each term.
terms_of <- function(terms) {
  variables <- as.list(attr(terms, "variables"))[-1]
  lapply(seq_along(labels(terms)), function(term) variables[attr(terms, "factors")[, term] > 0])
}

response_text <- function(response) {
  if (head_of(response) != "Surv") {
    return(variable_text(response))
  }
  operands <- operands_of(response, function(time, event) NULL)
  sprintf("Surv(%s, %s)", variable_text(operands$time), variable_text(operands$event))
}

variable_text <- function(variable) {
  if (is.name(variable) && !grepl("`", variable, fixed = TRUE)) {
    paste0("`", as.character(variable), "`")
  } else if (head_of(variable) %in% c("factor", "as.factor")) {
    if (length(variable) != 2) {
      invalid("in ", deparse1(variable), ", give the levels as keys instead, with the reference first")
    }
    sprintf("factor((%s))", sql_of(variable[[2]]))
  } else {
    sprintf("I((%s))", sql_of(variable))
  }
}

offset_text <- function(offset) {
  inside <- operands_of(offset, function(object) NULL)$object
  if (head_of(inside) == "log" && length(inside) == 2) {
    sprintf("offset(log((%s)))", sql_of(inside[[2]]))
  } else {
    sprintf("offset((%s))", sql_of(inside))
  }
}

# Returns the keys of each factor, under R's name for it. The server names a variable by its SQL, and its
# title has the variables of each term in R's order.
levels_of <- function(terms, result) {
  quotes <- "'[^']*'|\"[^\"]*\""
  variable <- sprintf("(?:%1$s|[^\\s:,()'\"]|(\\((?:%1$s|[^()'\"]|(?1))*+\\)))++", quotes)
  words <- regmatches(result$title, gregexpr(variable, result$title, perl = TRUE))[[1]]
  theirs <- words[seq_along(words) > match("~", words) & words != "+"]
  ours <- vapply(unlist(terms_of(terms)), deparse1, "")
  levels <- stats::setNames(result$fit$levels[theirs[seq_along(ours)]], ours)
  lapply(without_null(levels[!duplicated(ours)]), strings)
}

# Returns the model's matrix for a frame of its variables, whatever options("contrasts") says.
design_of <- function(terms, levels, frame) {
  for (name in names(frame)) {
    frame[[name]] <- if (name %in% names(levels)) {
      keyed(frame[[name]], levels[[name]], name)
    } else if (is.character(frame[[name]]) || is.factor(frame[[name]])) {
      invalid(name, " is a number in the model, but text in newdata")
    } else {
      as.numeric(frame[[name]])
    }
  }
  contrasts <- if (length(levels) > 0) lapply(levels, function(keys) "contr.treatment")
  stats::model.matrix(terms, structure(frame, terms = terms), contrasts.arg = contrasts)
}

# As on the server, a key matches whatever its case, unless another differs from it only in that.
keyed <- function(values, keys, name) {
  text <- if (is.numeric(values)) vapply(values, literal_of, "") else trimws(values)
  place <- ifelse(text %in% keys, match(text, keys), match(tolower(text), tolower(keys)))
  new <- unique(text[is.na(place) & !is.na(values)])
  if (length(new) > 0) {
    invalid("the factor ", name, " has new levels: ", toString(new), "; its keys are ", toString(keys))
  }
  factor(keys[place], keys)
}

# Returns the names that R gives the coefficients.
coefficient_names <- function(terms, levels) {
  names <- vapply(as.list(attr(terms, "variables"))[-1], deparse1, "")
  row <- lapply(stats::setNames(nm = names), function(name) levels[[name]][1] %||% 0)
  colnames(design_of(terms, levels, list2DF(row, nrow = 1)))
}
