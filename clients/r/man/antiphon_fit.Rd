\name{antiphon_fit}
\alias{antiphon_fit}
\alias{summary.antiphon_fit}
\alias{vcov.antiphon_fit}
\alias{predict.antiphon_glm}
\alias{predict.antiphon_coxph}
\alias{plot.antiphon_fit}
\title{Use a Fitted Model}
\description{
A fit of \code{\link{ap_glm}} or \code{\link{ap_coxph}} answers \code{coef}, \code{confint}, \code{formula},
\code{nobs} and these methods, which spend nothing. Its errors count both sampling and noise, and its tests and
intervals are Wald's. It has no residuals and no likelihood, since the rows stay with their owners.
}
\usage{
\method{summary}{antiphon_fit}(object, ...)

\method{vcov}{antiphon_fit}(object, ...)

\method{predict}{antiphon_glm}(object, newdata, type = c("link", "response"), se.fit = FALSE, ...)

\method{predict}{antiphon_coxph}(object, newdata, type = c("lp", "risk"), se.fit = FALSE, ...)

\method{plot}{antiphon_fit}(x, level = 0.95, ...)
}
\arguments{
\item{object, x}{A fit.}
\item{newdata}{A data frame with the model's columns. Its values are not clamped to the bounds.}
\item{type}{The scale. Hazards are relative to a row of zeros and first keys, as with \code{reference = "zero"} in
  the package survival.}
\item{se.fit}{Whether to return a list of \code{fit} and \code{se.fit}.}
\item{level}{That of the intervals.}
\item{...}{For \code{plot}, arguments of \code{\link{plot.default}}.}
}
\value{
\code{summary} has the table of \code{coefficients}, the \code{noise_share} of each variance, and for hazards
\code{conf.int}. \code{plot} draws each coefficient with its interval, as a ratio unless the model is linear, and
invisibly returns what it drew.
}
\examples{
\dontrun{
exp(confint(fit))
predict(fit, data.frame(age = 60, bmi = 30, sex = "F"), type = "response")
plot(fit)
}
}
