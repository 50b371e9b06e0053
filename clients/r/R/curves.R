# Survival curves: a table of the groups, and then time, at risk, events and survival.

curves_of <- function(release, model = NULL) {
  curves <- table_of(release)
  groups <- strings(utils::head(release$result$table$columns, -4))
  ours <- if (!is.null(model)) unique(vapply(unlist(terms_of(model$terms)), deparse1, ""))
  curves$groups <- if (length(ours) == length(groups)) ours else groups
  class(curves) <- c("antiphon_curves", class(curves))
  curves
}

summary.antiphon_curves <- function(object, times = NULL, ...) {
  chkDots(...)
  table <- as.data.frame(object)
  groups <- seq_along(object$groups)
  own <- table[setdiff(seq_along(table), groups)]
  named <- unname(Map(paste0, object$groups, "=", table[groups]))
  strata <- if (length(groups) == 0) "all" else do.call(paste, c(named, sep = ", "))
  rows <- data.frame(
    strata = factor(strata, unique(strata)), time = own$time, n.risk = own$`at risk`, n.event = own$events,
    surv = as.numeric(own$survival), lower = own$survival_low, upper = own$survival_high
  )
  if (!all(times %in% rows$time)) {
    invalid("the curves are known only at the times ", toString(unique(rows$time)))
  }
  if (is.null(times)) rows else rows[rows$time %in% times, ]
}

# The name conf.int is that of survival's own method.
plot.antiphon_curves <- function(x, conf.int = TRUE, col = NULL, lty = 1, lwd = 2, # nolint: object_name.
                                 legend = "bottomleft", ...) {
  rows <- summary(x)
  curves <- split(rows, rows$strata)
  col <- rep_len(col %||% grDevices::hcl.colors(length(curves), "Dark 3"), length(curves))
  lty <- rep_len(lty, length(curves))
  start <- min(0, rows$time)
  open_plot(list(...), xlim = range(start, rows$time), ylim = c(0, 1), xlab = "Time", ylab = "Survival")
  for (i in seq_along(curves)) {
    known <- curves[[i]][!is.na(curves[[i]]$surv), ]
    time <- c(start, known$time)
    if (conf.int) {
      band <- c(1, known$lower, rev(known$upper), 1)
      graphics::polygon(c(time, rev(time)), band, col = grDevices::adjustcolor(col[i], 0.2), border = NA)
    }
    graphics::lines(time, c(1, known$surv), type = "o", pch = 20, col = col[i], lty = lty[i], lwd = lwd)
  }
  if (length(curves) > 1 && !is.null(legend)) {
    graphics::legend(legend, legend = names(curves), col = col, lty = lty, lwd = lwd, bty = "n")
  }
  invisible(rows)
}
