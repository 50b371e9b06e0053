# A fitted model. The defaults of coef(), confint() and formula() serve it as they are.

# Without the model that was sent, the coefficients keep the server's names.
fit_of <- function(release, model = NULL) {
  fit <- release$result$fit
  hazards <- fit$family == "hazards"
  all <- frame_of(
    fit$coefficients,
    term = "term", estimate = "estimate", std_error = "standardError", noise_error = "noiseError"
  )
  own <- !startsWith(all$term, "(Baseline ")
  design <- if (!is.null(model)) matched_design(model$terms, release$result, sum(own), hazards)
  names <- design$names %||% all$term[own]
  covariance <- matrix(as.numeric(unlist(fit$covariance)), nrow(all))[own, own, drop = FALSE]
  dimnames(covariance) <- list(names, names)
  object <- list(
    coefficients = stats::setNames(as.numeric(all$estimate[own]), names),
    covariance = covariance,
    noise_errors = stats::setNames(all$noise_error[own], names),
    baseline = if (hazards) all[!own, ],
    kind = fit$family,
    formula = model$formula,
    terms = design$terms,
    xlevels = design$levels,
    used = fit$used,
    clipped = fit$clipped,
    dispersion = fit[["dispersion"]],
    rounds = fit$rounds,
    warnings = strings(fit$warnings)
  )
  for (words in object$warnings) {
    warning(warningCondition(words, id = release$id, class = "antiphon_fit_warning"))
  }
  class <- c(if (hazards) "antiphon_coxph" else "antiphon_glm", "antiphon_fit")
  structure(c(object, release_of(release)), class = class)
}

# The fit is paid for, so it is returned even if R reads its formula otherwise.
matched_design <- function(terms, result, size, hazards) {
  levels <- levels_of(terms, result)
  names <- coefficient_names(terms, levels)
  names <- if (hazards) names[-1] else names
  if (length(names) == size) {
    return(list(terms = terms, levels = levels, names = names))
  }
  warning("R and the server count the coefficients differently, so predict() will not work", call. = FALSE)
  NULL
}

ratio_names <- c(logistic = "Odds ratio", poisson = "Rate ratio", hazards = "Hazard ratio")

vcov.antiphon_fit <- function(object, ...) object$covariance

nobs.antiphon_fit <- function(object, ...) object$used

print.antiphon_fit <- function(x, digits = 4, ...) {
  print_heading(x)
  print(coef(x), digits = digits, ...)
  print_footing(x)
  invisible(x)
}

print_heading <- function(fit) {
  kind <- switch(fit$kind,
    linear = "Linear model", logistic = "Logistic model", poisson = "Poisson model",
    hazards = "Proportional hazards"
  )
  event <- regmatches(fit$query, regexpr(", for the event .*?(?=, where |$)", fit$query, perl = TRUE))
  say(c(if (is.null(fit$formula)) fit$query else paste0(kind, ": ", deparse1(fit$formula), event), ""))
  cat("Coefficients:\n")
}

print_footing <- function(fit) {
  cat("\n")
  say(c(
    sprintf("About %.0f rows or people counted, and about %.0f were clipped.", fit$used, fit$clipped),
    sprintf("Dispersion: %.4g.", fit$dispersion),
    sprintf("Warning: %s", fit$warnings)
  ))
  print_release(fit)
}

summary.antiphon_fit <- function(object, ...) {
  estimate <- coef(object)
  error <- sqrt(diag(vcov(object)))
  z <- estimate / error
  p <- 2 * stats::pnorm(-abs(z))
  summary <- list(fit = object, dispersion = object$dispersion, noise_share = object$noise_errors^2 / error^2)
  if (object$kind == "hazards") {
    ratio <- exp(estimate)
    ends <- exp(confint(object))
    summary$coefficients <- cbind(coef = estimate, `exp(coef)` = ratio, `se(coef)` = error, z, `Pr(>|z|)` = p)
    summary[["conf.int"]] <- cbind(
      `exp(coef)` = ratio, `exp(-coef)` = 1 / ratio, `lower .95` = ends[, 1], `upper .95` = ends[, 2]
    )
  } else {
    summary$coefficients <- cbind(Estimate = estimate, `Std. Error` = error, `z value` = z, `Pr(>|z|)` = p)
  }
  structure(summary, class = "antiphon_fit_summary")
}

print.antiphon_fit_summary <- function(x, digits = 4, ...) {
  print_heading(x$fit)
  stats::printCoefmat(x$coefficients, digits = digits, ...)
  if (!is.null(x$conf.int)) {
    cat("\n")
    print(x$conf.int, digits = digits)
  }
  cat("\nThe errors count sampling and noise. The noise's share of each variance:\n")
  print(round(x$noise_share, 2))
  print_footing(x$fit)
  invisible(x)
}

# The name se.fit is that of R's own methods.
predict.antiphon_glm <- function(object, newdata, type = c("link", "response"),
                                 se.fit = FALSE, ...) { # nolint: object_name.
  chkDots(...)
  link <- switch(object$kind, linear = "identity", logistic = "logit", poisson = "log")
  predicted(object, newdata, if (match.arg(type) == "response") link else "identity", se.fit)
}

predict.antiphon_coxph <- function(object, newdata, type = c("lp", "risk"),
                                   se.fit = FALSE, ...) { # nolint: object_name.
  chkDots(...)
  predicted(object, newdata, if (match.arg(type) == "risk") "log" else "identity", se.fit)
}

predicted <- function(fit, newdata, link, with_errors) {
  if (is.null(fit$terms)) {
    invalid('this fit has no formula in R; ask for it as at first, with id = "', fit$id, '", which is free')
  }
  if (missing(newdata) || !is.list(newdata)) {
    invalid("predict() needs newdata, a data frame, since the fitted rows stay with their owners")
  }
  lacking <- setdiff(all.vars(fit$terms), names(newdata))
  if (length(lacking) > 0) {
    invalid("newdata lacks ", toString(lacking))
  }
  frame <- stats::model.frame(fit$terms, as.data.frame(newdata, optional = TRUE), na.action = stats::na.pass)
  design <- design_of(fit$terms, fit$xlevels, frame)
  if (fit$kind == "hazards") {
    design <- design[, -1, drop = FALSE]
  }
  eta <- stats::setNames(c(design %*% coef(fit) + stats::model.offset(frame) %||% 0), rownames(frame))
  link <- stats::make.link(link)
  if (!with_errors) {
    return(link$linkinv(eta))
  }
  list(fit = link$linkinv(eta), se.fit = sqrt(rowSums(design %*% vcov(fit) * design)) * link$mu.eta(eta))
}

plot.antiphon_fit <- function(x, level = 0.95, ...) {
  shown <- cbind(estimate = coef(x), confint(x, level = level))
  if (nrow(shown) > 1) {
    shown <- shown[rownames(shown) != "(Intercept)", , drop = FALSE]
  }
  if (nrow(shown) == 0) {
    invalid("the model has no term to draw")
  }
  ratios <- x$kind %in% names(ratio_names)
  what <- if (ratios) ratio_names[[x$kind]] else "Coefficient"
  none <- as.numeric(ratios)
  if (ratios) {
    shown <- exp(pmin(pmax(shown, -100), 100))
  }
  rows <- rev(seq_len(nrow(shown)))
  inches <- min(max(graphics::strwidth(rownames(shown), "inches")), graphics::par("fin")[1] / 2)
  lines <- inches / (graphics::par("cin")[2] * graphics::par("cex") * graphics::par("mex"))
  before <- graphics::par(mar = replace(graphics::par("mar"), 2, lines + 2))
  on.exit(graphics::par(before))
  open_plot(
    list(...),
    xlim = range(shown, none), ylim = c(0.5, nrow(shown) + 0.5), log = if (ratios) "x" else "", yaxt = "n",
    xlab = sprintf("%s, with its %g%% interval", what, 100 * level), ylab = "",
    sub = if (length(x$warnings) > 0) "This fit has warnings, and cannot be trusted."
  )
  graphics::axis(2, rows, rownames(shown), las = 1, tick = FALSE)
  graphics::abline(v = none, lty = 2, col = "grey50")
  graphics::segments(shown[, 2], rows, shown[, 3], rows, lwd = 2)
  graphics::points(shown[, 1], rows, pch = 19)
  invisible(shown)
}

# Draws empty axes. What the caller has chosen overrides the defaults.
open_plot <- function(chosen, ...) {
  settings <- utils::modifyList(list(...), chosen)
  do.call(graphics::plot.default, c(list(1, 1, type = "n"), settings), quote = TRUE)
}
