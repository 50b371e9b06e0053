# From parsed JSON to vectors and frames. A null becomes NA.

`%||%` <- function(value, otherwise) if (is.null(value)) otherwise else value

strings <- function(values) as.character(unlist(values))

without_null <- function(fields) Filter(Negate(is.null), fields)

pluck <- function(objects, ...) {
  path <- list(...)
  unlist(lapply(objects, function(object) Reduce(`[[`, path, object) %||% NA)) %||% logical()
}

# Each argument names a column, and gives the path to it in an object.
frame_of <- function(objects, ...) {
  list2DF(lapply(list(...), function(path) do.call(pluck, c(list(objects), path))))
}
