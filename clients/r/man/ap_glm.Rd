\name{ap_glm}
\alias{ap_glm}
\alias{ap_coxph}
\title{Fit a Regression Model}
\description{
\code{ap_glm} fits a linear, logistic or Poisson model. \code{ap_coxph} fits proportional hazards, with a
baseline that is constant on a few pieces of time. A fit is one query, with one charge.
}
\usage{
ap_glm(hub, formula, family = stats::gaussian, epsilon, delta, subset = NULL, where = NULL, ...)

ap_coxph(hub, formula, epsilon, delta, subset = NULL, where = NULL, pieces = NULL, ...)
}
\arguments{
\item{hub}{What \code{\link{ap_connect}} returns.}
\item{formula}{A formula. That of \code{ap_coxph} starts with \code{Surv(time, event)}.}
\item{family}{\code{gaussian}, \code{binomial} or \code{poisson}, with its default link. A Poisson model allows for
  overdispersion, so \code{quasipoisson} is the same.}
\item{epsilon, delta}{What the fit spends.}
\item{subset}{A condition in R that picks the rows.}
\item{where}{Or one in SQL, as a string.}
\item{pieces}{How many pieces the baseline has, if not the server's default.}
\item{...}{The options of \code{\link{ap_sql}}.}
}
\section{Formulas}{
A number is clamped to its public bounds. A column with keys is a factor, and the first key is its reference, so
\code{keys = list(sex = c("M", "F"))} does what \code{relevel} would. Where \code{ifelse} gives text, the
first in the alphabet is the reference. An outcome of two keys has the second as its
event. A row with a gap in any variable is left out. Only a Poisson model takes an \code{offset}.

A variable is a column, an expression, or \code{factor} of either. An expression, and \code{subset}, may have
\code{+ - * / ^ \%\% \%/\%}, comparisons, \code{& | !}, \code{\%in\%}, \code{I}, \code{is.na}, \code{ifelse},
\code{pmin} and \code{pmax} of two values, \code{abs}, \code{floor}, \code{ceiling}, \code{sqrt}, \code{exp},
\code{log}, \code{log2}, \code{log10}, \code{log1p}, \code{as.numeric} of a condition, and
\code{as.Date("2024-12-31")}. The server compares text without regard to case.

Every name is a column, never a variable of your session. Put such a value in with \code{\link{bquote}}.
}
\value{
A fit, with \link[=antiphon_fit]{the usual methods}. Beside what a \link[=ap_sql]{release} has, it has the
\code{noise_errors} of its coefficients, about how many rows or people were \code{used} and \code{clipped}, its
\code{dispersion}, \code{rounds} and \code{warnings}, and for hazards the log hazards of its \code{baseline}.
}
\examples{
\dontrun{
fit <- ap_glm(hub, diabetes ~ age + bmi + sex, family = binomial, epsilon = 1, delta = 1e-6)
summary(fit)

old <- 65
ap_coxph(hub, eval(bquote(Surv(days, died) ~ sex + I(age >= .(old)))), epsilon = 1, delta = 1e-6)
}
}
