\name{ap_survfit}
\alias{ap_survfit}
\alias{summary.antiphon_curves}
\alias{plot.antiphon_curves}
\title{Survival Curves}
\description{
Estimates a curve for each group by the life table, from noisy counts on public intervals of time. A curve is
known at the ends of those, and stops where too few are left at risk to be told from the noise.
}
\usage{
ap_survfit(hub, formula, epsilon, delta = NULL, subset = NULL, where = NULL, pieces = NULL,
           times = NULL, ...)

\method{summary}{antiphon_curves}(object, times = NULL, ...)

\method{plot}{antiphon_curves}(x, conf.int = TRUE, col = NULL, lty = 1, lwd = 2,
     legend = "bottomleft", ...)
}
\arguments{
\item{hub, epsilon, delta}{As in \code{\link{ap_sql}}.}
\item{formula}{\code{Surv(time, event) ~ groups}, or \code{~ 1} for one curve.}
\item{subset, where}{As in \code{\link{ap_glm}}.}
\item{pieces}{How many equal intervals lie between the time's bounds.}
\item{times}{Or the ends of the intervals. For \code{summary}, which of the ends to show.}
\item{...}{The options of \code{\link{ap_sql}}; for \code{plot}, arguments of \code{\link{plot.default}}.}
\item{object, x}{The curves.}
\item{conf.int}{Whether to draw the 95\% bands, which hold at each time by itself.}
\item{col, lty, lwd}{The colours, types and width of the lines.}
\item{legend}{Where the \code{\link{legend}} goes, or \code{NULL} for none.}
}
\value{
A \link[=ap_sql]{release} with a table. \code{summary} gives a data frame of \code{strata}, \code{time},
\code{n.risk} at the start of the interval, \code{n.event}, \code{surv}, \code{lower} and \code{upper}.
}
\examples{
\dontrun{
plot(ap_survfit(hub, Surv(days, died) ~ sex, epsilon = 1, times = 365 * 1:5))
}
}
