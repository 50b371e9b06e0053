# Writes an expression of R in the server's SQL. Nothing is evaluated, so every name is a column.

# In a template, each %s takes an operand.
logical_templates <- c(
  `&` = "(%s AND %s)", `&&` = "(%s AND %s)", `|` = "(%s OR %s)", `||` = "(%s OR %s)", `!` = "(NOT %s)",
  `==` = "(%s = %s)", `!=` = "(%s <> %s)", `<` = "(%s < %s)", `<=` = "(%s <= %s)", `>` = "(%s > %s)",
  `>=` = "(%s >= %s)", is.na = "(%s IS NULL)"
)
number_templates <- c(
  `+` = "(%s + %s)", `-` = "(%s - %s)", `*` = "(%s * %s)", `/` = "(%s / %s)", `^` = "POWER(%s, %s)",
  `%/%` = "FLOOR(%s / %s)", abs = "ABS(%s)", floor = "FLOOR(%s)", ceiling = "CEILING(%s)", sqrt = "SQRT(%s)",
  exp = "EXP(%s)", log = "LN(%s)", log10 = "LOG10(%s)", log2 = "(LN(%s) / LN(2))", log1p = "LN(1 + %s)",
  as.numeric = "(%s + 0)"
)

# The rest take their operands as R's own do.
writers <- list(
  `(` = function(x) sql_of(x),
  I = function(x) sql_of(x),
  # R's remainder has the sign of the divisor.
  `%%` = function(x, y) sql_of(bquote(.(x) - .(y) * floor(.(x) / .(y)))),
  # In R a gap is in no set, where SQL would not know.
  `%in%` = function(x, table) {
    sprintf("(%1$s IN (%2$s) AND %1$s IS NOT NULL)", sql_of(x), toString(members_of(table)))
  },
  ifelse = function(test, yes, no) {
    sprintf("(CASE WHEN %1$s THEN %2$s WHEN NOT %1$s THEN %3$s END)", sql_of(test), sql_of(yes), sql_of(no))
  },
  pmin = function(x, y) extreme_of("LEAST", x, y),
  pmax = function(x, y) extreme_of("GREATEST", x, y),
  as.Date = function(x) {
    if (!is_string(x)) invalid('as.Date() takes a date in quotes here, such as as.Date("2024-12-31")')
    paste("DATE", literal_of(x))
  }
)

sql_of <- function(expr) {
  if (is.name(expr)) {
    return(quoted(as.character(expr), '"'))
  }
  if (!is.call(expr)) {
    return(literal_of(expr))
  }
  name <- head_of(expr)
  operands <- as.list(expr)[-1]
  if (name %in% c("-", "+") && length(operands) == 1) {
    sprintf("(%s%s)", name, number_of(operands[[1]]))
  } else if (name %in% names(logical_templates)) {
    filled(logical_templates[[name]], vapply(operands, sql_of, ""), expr)
  } else if (name %in% names(number_templates)) {
    filled(number_templates[[name]], vapply(operands, number_of, ""), expr)
  } else if (name %in% names(writers)) {
    do.call(writers[[name]], operands_of(expr, writers[[name]]), quote = TRUE)
  } else {
    invalid("the server cannot work out ", deparse1(expr), "; help(ap_glm) lists what it can")
  }
}

# Returns the name of the function that is called, less its package, or "".
head_of <- function(expr) if (is.call(expr)) sub("^[[:alnum:].]+::", "", deparse1(expr[[1]])) else ""

# Returns a call's operands, which must be just those of `form`.
operands_of <- function(expr, form) {
  operands <- tryCatch(as.list(match.call(form, expr))[-1], error = function(problem) list())
  if (length(operands) != length(formals(form))) {
    invalid("in ", deparse1(expr), ", the arguments must be just ", toString(names(formals(form))))
  }
  operands
}

filled <- function(template, operands, expr) {
  wanted <- lengths(gregexpr("%s", template, fixed = TRUE))
  if (length(operands) != wanted) {
    invalid("in ", deparse1(expr), ", the server takes just ", wanted, " argument", if (wanted > 1) "s")
  }
  do.call(sprintf, c(template, as.list(unname(operands))))
}

# In R's arithmetic a condition is 0 or 1.
number_of <- function(expr) {
  while (head_of(expr) %in% c("(", "I") && length(expr) == 2) {
    expr <- expr[[2]]
  }
  is_condition <- head_of(expr) %in% c(names(logical_templates), "%in%")
  if (is_condition) writers$ifelse(expr, 1, 0) else sql_of(expr)
}

# SQL would pass over a gap, where R gives NA.
extreme_of <- function(name, x, y) {
  sprintf(
    "(CASE WHEN %2$s IS NOT NULL AND %3$s IS NOT NULL THEN %1$s(%2$s, %3$s) END)",
    name, number_of(x), number_of(y)
  )
}

members_of <- function(set) {
  members <- if (head_of(set) == "c") {
    unlist(lapply(as.list(set)[-1], members_of))
  } else if (head_of(set) == ":" && is.numeric(set[[2]]) && is.numeric(set[[3]])) {
    members_of(set[[2]]:set[[3]])
  } else if (is.atomic(set)) {
    vapply(seq_along(set), function(i) literal_of(set[i]), "")
  } else if (is.call(set)) {
    sql_of(set)
  }
  if (length(members) == 0 || "NULL" %in% members) {
    invalid('%in% takes values that are written out and are not NA, such as c("a", "b") or 1:3')
  }
  members
}

literal_of <- function(value) {
  if (!is.atomic(value) || length(value) != 1 || is.infinite(value)) {
    invalid(deparse1(value), " is not one finite value")
  }
  if (is.na(value)) {
    "NULL"
  } else if (inherits(value, "Date")) {
    paste("DATE", quoted(format(value), "'"))
  } else if (is.logical(value)) {
    as.character(value)
  } else if (is.numeric(value)) {
    format(unname(value), digits = 15, scientific = FALSE, decimal.mark = ".")
  } else {
    quoted(as.character(value), "'")
  }
}

quoted <- function(text, mark) paste0(mark, gsub(mark, strrep(mark, 2), text, fixed = TRUE), mark)
